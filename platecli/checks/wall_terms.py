"""The intermediate values of a wall's buckling check, as the report lists them."""

from platecli.core.results import Term
from platecli.solvers.plate.buckling import Stresses, WallFigures


def wall_terms(wall: WallFigures) -> list[Term]:
    """Compression is positive. A stress that does not act has no k and no reduction."""
    stresses = Stresses(*(round(stress, 2) for stress in wall.stresses))
    terms = [
        Term("wall's width", "b", wall.width, "mm"),
        Term("its thickness", "t", wall.thickness, "mm"),
        Term("yield strength", "fy", wall.strength, "MPa"),
        Term("critical stress for k = 1", "σ_E", wall.euler, "MPa"),
    ]
    if stresses.peak:
        terms += [
            Term("largest compression along", "σx", stresses.peak, "MPa"),
            Term("its even part", "σ_even", stresses.even, "MPa"),
            Term("its part in bending", "σ_bend", abs(stresses.gradient), "MPa"),
            Term("buckling factor, even", "k_even", wall.k.even),
            Term("buckling factor, bending", "k_bend", wall.k.gradient),
        ]
    if stresses.across:
        terms += [Term("compression across", "σy", stresses.across, "MPa"), Term("its factor", "k_y", wall.k.across)]
    if stresses.shear:
        terms += [Term("shear", "τ", abs(stresses.shear), "MPa"), Term("its factor", "k_τ", wall.k.shear)]
    terms += [
        Term("stresses over the critical ones", "α", wall.instability),
        Term("slenderness", "λ", wall.slenderness),
    ]
    reductions = zip(("along", "across", "in shear"), ("ρx", "ρy", "χ"), wall.reductions, strict=True)
    acting = (stresses.peak, stresses.across, stresses.shear)
    return terms + [
        Term(f"reduction {way}", symbol, value)
        for (way, symbol, value), stress in zip(reductions, acting, strict=True)
        if stress
    ]
