"""The tables and tests of O. Klostermann (2011)."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from platecli.core.names import CheckId, Method
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.sandwich import frame
from platecli.solvers.sandwich.stiffness import Layer, Section, stiffness
from platecli.solvers.sandwich.substitute import Substitute
from platecli.study.verify.comparison import (
    Comparison,
    KnownMiss,
    Reference,
    Unsafe,
    either_side,
    printed_digits,
    table,
)
from platecli.study.verify.runs import upper_bound_by, values_by

_SCATTER = 0.024
_SCATTER_REASON = (
    "twice the largest standard deviation of the author's own shell model against these tests (tables 4.1 to 4.3)"
)
_PLANE_STRAIN = (
    "the frame is in plane strain, which is too stiff for a strip 200 mm wide; in plane stress it is 4 to 6 % too soft"
)
_STRAIN_REASON = "the 25 % by which the author's own shell model misses a few of these gauges (section 4.4.1)"
_NEAR_A_WEB = "unexplained; the gauge is within 50 mm of a web, where the strain changes quickly with its place"
_STRIP_AS = "unexplained; the author's shell model meets strip AS, for which the frame would need a stiffer weld"
_FIRST_STEP = "strip BS1 was 5 % softer at its first load than at its last, which no linear model follows"


def section_in(row: Mapping[str, Any]) -> Section:
    """The section that a row of one of the tables describes."""
    top, web, foot = (Layer(row[f"t_{part}_mm"], row.get(f"E_{part}_MPa", 210000)) for part in ("top", "web", "bottom"))
    return Section(top, web, foot, row["h_core_mm"], row["s_mm"], 1000 * row["C_top_kN"], 1000 * row["C_bottom_kN"])


def _four_point(row: Mapping[str, Any], force: float, y: float) -> tuple[frame.Frame, int, Array]:
    """A strip with a force per width at each third point; and the bay and the place in it of `y`."""
    section = section_in(row)
    span = row["span_mm"]
    lines = [(span * third - 5e-4, span * third + 5e-4, 1000 * force) for third in (1 / 3, 2 / 3)]
    bays = round(span / section.spacing)
    supports = {(0, frame.FOOT_W): math.inf, (bays, frame.FOOT_W): math.inf}
    solved = frame.solve(section, bays, lines, supports, section.lever)
    bay = min(int(y / section.spacing), bays - 1)
    return solved, bay, np.array([y - bay * section.spacing])


def four_point_deflection(row: Mapping[str, Any], force: float, y: float) -> float:
    solved, bay, s = _four_point(row, force, y)
    return float(solved.top(bay, s).deflection[0])


def _deflection_bound(row: Mapping[str, Any], force: float, shortfall: float) -> float:
    """The upper bound of `frame` on a strip whose true deflection is at its limit, and `shortfall` times the frame's.

    A case has one modulus for the webs and the bottom face, so the limit is taken from the case's own deflection.
    """
    span = row["span_mm"]
    section = section_in(row)
    springs = {"top": row["C_top_kN"], "bottom": row["C_bottom_kN"]}
    lines = [
        {"name": f"line{n}", "type": "line", "force": force * row["width_mm"] / 1000, "y": n * span / 3} for n in (1, 2)
    ]
    tables = {
        "material": {"yield_strength": 355, "youngs_modulus": 210000},
        "plate": {
            "thickness": f"{row['t_top_mm']} mm",
            "length": row["width_mm"],
            "width": span,
            "edges": {"ends": "free", "sides": "pinned"},
        },
        "stiffeners": {
            "type": "web-core",
            "core_height": row["h_core_mm"],
            "thickness": f"{row['t_web_mm']} mm",
            "bottom_thickness": f"{row['t_bottom_mm']} mm",
            "spacing": section.spacing,
        },
        "welds": {weld: "rigid" if math.isinf(spring) else spring for weld, spring in springs.items()},
        "loads": lines,
        "combinations": [{"name": "both", "factors": {"line1": 1, "line2": 1}}],
    }
    deflection = values_by(Method.FRAME, tables)["deflection"] or 0.0
    return upper_bound_by(Method.FRAME, tables, CheckId.DEFLECTION, deflection=shortfall * deflection)


def four_point_strain(row: Mapping[str, Any], force: float, y: float, face: str) -> float:
    """The strain on the outer surface of a face. So narrow a strip is in plane stress."""
    solved, bay, s = _four_point(row, force, y)
    state = solved.top(bay, s) if face == "top" else solved.bottom(bay, s)
    thickness = row[f"t_{face}_mm"]
    bending = 6 * float(state.moment[0]) / thickness**2 * (-1 if face == "top" else 1)
    return float((state.force / thickness + bending) / row[f"E_{face}_MPa"])


def stiffnesses() -> Iterator[Comparison]:
    for row in table("klostermann_stiffness"):
        plate = stiffness(section_in(row))
        subject = f"table {row['table']}, row {row['row']:g}"
        for quantity, value, column, last_digit, unsafe in (
            ("D_x, kN*m", plate.bending_x / 1e6, "Dx_kNm", 1, Unsafe.ABOVE),
            ("D_y, kN*m", plate.bending_y / 1e6, "Dy_kNm", 1, Unsafe.ABOVE),
            ("D_xy, kN*m", plate.twisting / 1e6, "Dxy_kNm", 1, Unsafe.ABOVE),
            ("D_Qx, kN/m", plate.shear_x, "DQx_kN_per_m", 1, Unsafe.ABOVE),
            ("D_Qy, kN/m", plate.shear_y, "DQy_kN_per_m", 1, Unsafe.ABOVE),
            ("alpha, 1/m", 1000 * plate.alpha, "alpha_per_m", 0.01, Unsafe.EITHER),
        ):
            yield Comparison(subject, quantity, value, row[column], printed_digits(last_digit), unsafe)


def computed_strips() -> Iterator[Comparison]:
    """The thesis prints four digits, and states no error of its mesh."""
    for row in table("klostermann_strips_fe"):
        computed = four_point_deflection(row, 1, row["span_mm"] / 2)
        ansys = row["w_ansys_mm"]
        tolerance = printed_digits(1e-3 if ansys >= 1 else 1e-4)
        known_miss = KnownMiss(row["calc_w_frame_mm"], _PLANE_STRAIN)
        subject = f"row {row['row']:g}"
        figure = Comparison(subject, "deflection, mm", computed, ansys, tolerance, Unsafe.BELOW, known_miss)
        yield figure.bounded(partial(_deflection_bound, row, 1, ansys / computed))


def measured_strips() -> Iterator[Comparison]:
    for row in table("klostermann_strips_measured"):
        specimen = row["specimen"]
        load = row["total_load_kN"]
        y = row["y_from_support_mm"]
        measured = row["w_measured_mm"]
        known_miss = None
        if specimen == "AS":
            known_miss = KnownMiss(row["calc_w_frame_mm"], _STRIP_AS)
        elif specimen == "BS1" and load == 1.2:
            known_miss = KnownMiss(row["calc_w_frame_mm"], _FIRST_STEP)
        force = 1000 * load / 2 / row["width_mm"]
        computed = four_point_deflection(row, force, y)
        subject = f"{load:g} kN, y {y:g}"
        quantity = f"deflection of {specimen}, mm"
        tolerance = either_side(2 * _SCATTER * measured, _SCATTER_REASON)
        figure = Comparison(subject, quantity, computed, measured, tolerance, Unsafe.BELOW, known_miss)
        yield figure.bounded(partial(_deflection_bound, row, force, measured / computed))


def measured_strains() -> Iterator[Comparison]:
    strips = {row["specimen"]: row for row in table("klostermann_strips_measured")}
    for gauge in table("klostermann_strains"):
        strip = strips[gauge["specimen"]]
        y = gauge["y_from_support_mm"]
        yield Comparison(
            f"{gauge['face']} face, y {y:g}",
            f"microstrain of {gauge['specimen']}",
            1e6 * four_point_strain(strip, 1000 * gauge["total_load_kN"] / 2 / strip["width_mm"], y, gauge["face"]),
            gauge["microstrain"],
            either_side(0.25 * abs(gauge["microstrain"]), _STRAIN_REASON),
            Unsafe.BELOW,
            KnownMiss(gauge["recorded_miss"], _NEAR_A_WEB) if gauge["recorded_miss"] else None,
        )


def example_moments() -> Iterator[Comparison]:
    section = Section(Layer(14, 210000), Layer(6, 210000), Layer(6, 210000), 265, 275)
    solved = Substitute(section, 400, 0.75, False).solve(258)
    for bay, s, printed in ((0, 0, 24), (1, 0, -2307), (1, 137.5, 3023), (1, 275, -3718)):
        moment = float(solved.top(bay, np.array([float(s)])).moment[0])
        yield Comparison(f"y {550 + 275 * bay + s:g}", "moment, N", moment, printed, printed_digits(1), Unsafe.BELOW)


REFERENCES = (
    Reference(Method.HOMOGENISED, "Klostermann 2011, tables 7.7, 8.1 and 8.4", stiffnesses),
    Reference(Method.FRAME, "Klostermann 2011, table 5.1: ANSYS", computed_strips),
    Reference(
        Method.FRAME, "Klostermann 2011, appendix C: the tests that his weld springs were fitted to", measured_strips
    ),
    Reference(Method.FRAME, "Klostermann 2011, appendix C: measured strains", measured_strains),
    Reference(Method.FRAME, "Klostermann 2011, appendix B, with his spring of 258 N/mm2", example_moments),
)
