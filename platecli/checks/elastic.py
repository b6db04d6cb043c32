"""What the linear methods share: their checks of stress and of deflection."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from platecli.checks.evidence import Evidence
from platecli.checks.job import Job
from platecli.checks.verdict import Bounds
from platecli.core.deck import Interval
from platecli.core.loads import Placement
from platecli.core.names import CheckId, MemberKind
from platecli.core.results import Place, Plan, Series, Term
from platecli.solvers.numerics.arrays import Array, von_mises
from platecli.solvers.plate import held_stress
from platecli.solvers.plate.large_deflection import stiffest_membrane, tension_stiffening, yield_softening
from platecli.solvers.plate.linear import LinearPlate

DEFLECTION_EQUATION = "w ≤ w_limit"
VON_MISES = "von Mises stress, MPa"
_PLAN_POINTS = 41


def stress_evidence(
    job: Job,
    check: CheckId,
    bounds: Bounds,
    stresses: Sequence[float],
    strength: float,
    *,
    source: str,
    place: Place,
    location: str,
    placements: Iterable[Placement],
    plan: Plan | None = None,
) -> Evidence:
    """The evidence from sx, sy and shear on the worse surface, the global stress included."""
    design_strength = strength / job.gamma
    demand = float(von_mises(*stresses)) if any(job.stress) else bounds.estimate * design_strength
    sx, sy, shear = (round(float(component), 2) for component in stresses)
    terms = [
        Term("stress along the deck", "σx", sx, "MPa"),
        Term("stress across it", "σy", sy, "MPa"),
        Term("shear", "τ", shear, "MPa"),
        Term("yield strength", "fy", strength, "MPa"),
        job.gamma_term,
    ]
    remark = None
    ratio: tuple[Term, ...] = ()
    if any(job.stress) and bounds.estimate > 0:
        remark = (
            f"these include the global stress of {job.stress.in_words}, as far as it acts on this wall;"
            f" with that held, the limit is reached at {1 / bounds.estimate:.4g} times the loads"
        )
        held = job.stress if place.member is MemberKind.PLATE else (job.stress.x, 0.0, 0.0)
        alone = float(von_mises(*(total - part for total, part in zip(stresses, held, strict=True))))
        ratio = (
            Term("stress of the loads alone", "", alone, "MPa"),
            Term("the same at the limit", "", alone / bounds.estimate, "MPa"),
        )
    piece = job.evidence(
        check,
        bounds,
        demand,
        "MPa",
        capacity=design_strength,
        source=source,
        equation=held_stress.EQUATION,
        place=place,
        location=location,
        terms=terms,
        remark=remark,
        plan=plan,
        placements=placements,
    )
    return replace(piece, ratio=ratio)


def stress_plan(plate: LinearPlate, span: Interval, width: float, shift: float) -> Plan:
    """The von Mises stress in plan of a plate on its own, whose x is moved by `shift`."""
    x = np.linspace(*span, _PLAN_POINTS)
    y = np.linspace(0.0, width, _PLAN_POINTS)
    return Plan.of(VON_MISES, x + shift, y, plate.von_mises(x, y))


def stress_across(y: Array, stress: Array, x: float | None = None) -> Series:
    """A stress along a line across the deck. The label names the line's x, if that is given."""
    label = "y, mm" if x is None else f"y, mm (at x = {x:.0f})"
    return Series(label, "stress, MPa", tuple(y.tolist()), tuple(stress.tolist()))


def beyond_linear(
    job: Job, bounds: Bounds, deflection: float, local: float, stress_ratio: float, of_girders: float = 0.0
) -> Bounds:
    """Bounds on the true deflection from those on the linear one, of which `local` mm is between the webs.

    `stress_ratio` is the highest elastic stress over the yield strength. The part `of_girders` stays linear, as their
    own check keeps them elastic.
    """
    deck = job.deck
    local = min(max(local, 0.0), deflection)
    of_girders = min(max(of_girders, 0.0), deflection - local)
    least = stiffest_membrane(local, deck.thickness) + of_girders
    if deck.stiffener:
        least += stiffest_membrane(deflection - local - of_girders, deck.stiffener.height)
    share = least / deflection / tension_stiffening(deck, job.stress) if deflection else 1.0
    bounds = bounds.down_to(bounds.lower * share, "linear theory leaves out membrane action")
    stays_linear = bounds.estimate * of_girders / deflection if of_girders else 0.0
    softened = stays_linear + (bounds.upper - stays_linear) * yield_softening(stress_ratio)
    return bounds.up_to(softened, "the steel yields, which linear theory leaves out")


def deflection_evidence(
    job: Job,
    bounds: Bounds,
    deflection: float,
    allowed: float,
    *,
    source: str,
    place: Place,
    location: str,
    placements: Iterable[Placement],
) -> Evidence:
    """The evidence from a deflection and its limit, in mm."""
    return job.evidence(
        CheckId.DEFLECTION,
        bounds,
        deflection,
        "mm",
        capacity=allowed,
        source=source,
        equation=DEFLECTION_EQUATION,
        place=place,
        location=location,
        terms=[
            Term("deflection", "w", deflection, "mm"),
            Term(f"its limit, {job.case.criteria.deflection}", "w_limit", allowed, "mm"),
        ],
        placements=placements,
    )
