"""The tables and tests of O. Klostermann (2011)."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from platecli.core.names import Method
from platecli.solvers.sandwich import frame
from platecli.solvers.sandwich.stiffness import Layer, Section, stiffness
from platecli.solvers.sandwich.substitute import Substitute
from platecli.study.verify.comparison import Comparison, Reference, table, within


def section_in(row: Mapping[str, Any]) -> Section:
    top, web, foot = (Layer(row[f"t_{each}_mm"], row.get(f"E_{each}_MPa", 210000)) for each in ("top", "web", "bottom"))
    return Section(top, web, foot, row["h_core_mm"], row["s_mm"], 1000 * row["C_top_kN"], 1000 * row["C_bottom_kN"])


def four_point_deflection(row: Mapping[str, Any], force: float, y: float) -> float:
    """Of a strip with a force per width at each third point."""
    section, span = section_in(row), row["span_mm"]
    lines = [(span * third - 5e-4, span * third + 5e-4, 1000 * force) for third in (1 / 3, 2 / 3)]
    bays = round(span / section.spacing)
    supports = {(0, frame.FOOT_W): math.inf, (bays, frame.FOOT_W): math.inf}
    solved, bay = frame.solve(section, bays, lines, supports, section.lever), min(int(y / section.spacing), bays - 1)
    return float(solved.top(bay, np.array([y - bay * section.spacing])).deflection[0])


def stiffnesses() -> Iterator[Comparison]:
    for row in table("klostermann_stiffness"):
        found, subject = stiffness(section_in(row)), f"table {row['table']}, row {row['row']:g}"
        for name, value in (("x", found.bending_x), ("y", found.bending_y), ("xy", found.twisting)):
            yield within(subject, f"D_{name}, kN*m", value / 1e6, row[f"D{name}_kNm"], absolute=0.6)
        for name, value in (("Qx", found.shear_x), ("Qy", found.shear_y)):
            yield within(subject, f"D_{name}, kN/m", value, row[f"D{name}_kN_per_m"], absolute=0.6)
        yield within(subject, "alpha, 1/m", 1000 * found.alpha, row["alpha_per_m"], absolute=0.006)


def computed_strips() -> Iterator[Comparison]:
    for row in table("klostermann_strips_fe"):
        found = four_point_deflection(row, 1, row["span_mm"] / 2)
        yield within(f"row {row['row']:g}", "deflection, mm", found, row["w_ansys_mm"], rel=0.025)


def measured_strips() -> Iterator[Comparison]:
    for row in table("klostermann_strips_measured"):
        y, name = row["y_from_support_mm"], row["specimen"]
        found = four_point_deflection(row, 1000 * row["total_load_kN"] / 2 / row["width_mm"], y)
        subject, tolerance = f"{row['total_load_kN']:g} kN, y {y:g}", 0.145 if name == "AS" else 0.075
        yield within(subject, f"deflection of {name}, mm", found, row["w_measured_mm"], rel=tolerance)


def example_moments() -> Iterator[Comparison]:
    section = Section(Layer(14, 210000), Layer(6, 210000), Layer(6, 210000), 265, 275)
    solved = Substitute(section, 400, 0.75, False).solve(258)
    for bay, s, printed in ((0, 0, 24), (1, 0, -2307), (1, 137.5, 3023), (1, 275, -3718)):
        found = solved.top(bay, np.array([float(s)])).moment[0]
        yield within(f"y {550 + 275 * bay + s:g}", "moment, N", found, printed, absolute=0.6)


REFERENCES = (
    Reference(Method.HOMOGENISED, "Klostermann 2011, tables 7.7, 8.1 and 8.4", stiffnesses),
    Reference(Method.FRAME, "Klostermann 2011, table 5.1: ANSYS", computed_strips),
    Reference(
        Method.FRAME, "Klostermann 2011, appendix C: the tests that his weld springs were fitted to", measured_strips
    ),
    Reference(Method.FRAME, "Klostermann 2011, appendix B, with his spring of 258 N/mm2", example_moments),
)
