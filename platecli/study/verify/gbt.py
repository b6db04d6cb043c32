"""Classical plate tables, and a numeric analysis of cold-formed sections."""

from collections.abc import Iterator

import numpy as np

from platecli.core.deck import Deck, Edges, Material
from platecli.core.loads import Patch
from platecli.core.names import Edge, Method
from platecli.solvers.gbt.plate import solve
from platecli.study.section import Request, section_of
from platecli.study.verify.comparison import Comparison, Reference, table, within

_P, _C, _F = Edge.PINNED, Edge.CLAMPED, Edge.FREE
# Edges; where the deflection is read, and its coefficient; where the moment is read, its direction and coefficient.
_SQUARES = {
    "clamped": (Edges(_C, _C, _C, _C), (0.5, 0.5), 0.00126, (0.0, 0.5), 0, -0.0513),
    "two sides clamped": (Edges(_P, _P, _C, _C), (0.5, 0.5), 0.00192, (0.5, 0.0), 1, -0.0697),
    "one side free": (Edges(_P, _P, _P, _F), (0.5, 1.0), 0.01286, (0.5, 1.0), 0, 0.112),
}
_TO_CM = {"C": 0.01, "B": 10, "D": 1}


def square_plates() -> Iterator[Comparison]:
    steel = Material(235, 210000)
    for name, (edges, sagging, deflection, bending, direction, moment) in _SQUARES.items():
        solution = solve(Deck((1000.0,), 1000, 10, steel, edges), [Patch(0, 1000, 0, 1000, 1e6)])
        found = solution.deflection(*1000 * np.array(sagging)[:, None])[0, 0] * steel.plate_rigidity(10) / 1e12
        yield within(name, "w D/(q a^4)", found, deflection, rel=5e-3)
        found = solution.moments(*1000 * np.array(bending)[:, None])[direction][0, 0] / 1e6
        yield within(name, "m/(q a^2)", found, moment, rel=5e-3)


def distortional_modes() -> Iterator[Comparison]:
    for row in table("gbt_sections"):
        h, b, a, t = (10 * row[f"{key}_cm"] for key in "hbat")
        outer = (b + t, h, a + t / 2, t) if row["shape"] == "hat" else (h + t, b + t, a + t / 2, t)
        name = f"{row['shape']} " + "x".join(f"{each:g}" for each in outer)
        groups = section_of(name, Request()).groups
        for mode, (key, factor) in ((mode, each) for mode in (5, 6) for each in _TO_CM.items()):
            found = groups[f"mode_{mode}"][key][0] * factor
            yield within(f"{name}, mode {mode}", f"{key}, in cm and kN", found, row[f"{key}_mode{mode}"], rel=1e-8)


REFERENCES = (
    Reference(Method.GBT, "Timoshenko and Woinowsky-Krieger, tables 29, 35 and 42: square plates", square_plates),
    Reference(Method.GBT, "a numeric six-node analysis after Schardt 1989, chapter 5", distortional_modes),
)
