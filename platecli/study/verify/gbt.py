"""Classical plate tables, and a numeric analysis of cold-formed sections."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck, Edges, Material
from platecli.core.loads import Patch
from platecli.core.names import CheckId, Edge, Method
from platecli.solvers.gbt.plate import solve
from platecli.study.section import Request, section_of
from platecli.study.verify.comparison import (
    Comparison,
    KnownMiss,
    Reference,
    Unsafe,
    either_side,
    printed_digits,
    table,
)
from platecli.study.verify.runs import upper_bound_by

_P = Edge.PINNED
_C = Edge.CLAMPED
_F = Edge.FREE
_STEEL = Material(235, 210000)
_SIDE = 1000.0
_THICKNESS = 10.0


class _Square(NamedTuple):
    """A square plate under even pressure. Places are shares of the side."""

    edges: Edges
    deflection: float  # w D / (q a^4)
    deflection_at: tuple[float, float]
    moment: float  # m / (q a^2)
    moment_at: tuple[float, float]
    moment_axis: int


_SQUARES = {
    "clamped": _Square(Edges(_C, _C, _C, _C), 0.00126, (0.5, 0.5), -0.0513, (0.0, 0.5), 0),
    "two sides clamped": _Square(Edges(_P, _P, _C, _C), 0.00192, (0.5, 0.5), -0.0697, (0.5, 0.0), 1),
    "one side free": _Square(Edges(_P, _P, _P, _F), 0.01286, (0.5, 1.0), 0.112, (0.5, 1.0), 0),
}
_LAST_DIGIT = "with finer knots the result converges to one unit off the table's last digit; which is right is open"
_KNOWN_MISSES = {-0.0697: KnownMiss(-0.070041, _LAST_DIGIT), 0.01286: KnownMiss(0.0128524, _LAST_DIGIT)}
_DEFLECTION = "w D/(q a^4)"
_TO_CM = {"C": 0.01, "B": 10, "D": 1}


def _coefficients(square: _Square, knot_scale: float) -> tuple[float, float]:
    """The coefficients of the deflection and the moment, for a pressure of 1 MPa."""
    plate = Deck((_SIDE,), _SIDE, _THICKNESS, _STEEL, square.edges)
    solution = solve(plate, [Patch(0, _SIDE, 0, _SIDE, _SIDE**2)], knot_scale)
    deflection = solution.deflection(*_SIDE * np.array(square.deflection_at)[:, None])[0, 0]
    moment = solution.moments(*_SIDE * np.array(square.moment_at)[:, None])[square.moment_axis][0, 0]
    return float(deflection * _STEEL.plate_rigidity(_THICKNESS) / _SIDE**4), float(moment / _SIDE**2)


def _deflection_bound(square: _Square) -> float:
    """The upper bound of `gbt` with the printed deflection as the limit, under a pressure that leaves it linear."""
    pressure = 1.0  # kPa
    edges = dict(zip(Edges._fields, map(str, square.edges), strict=True))
    tables = {
        "material": {"yield_strength": _STEEL.yield_strength, "youngs_modulus": _STEEL.youngs_modulus},
        "plate": {"thickness": _THICKNESS, "length": _SIDE, "width": _SIDE, "edges": edges},
        "loads": [{"type": "pressure", "pressure": pressure}],
    }
    printed = square.deflection * pressure / 1000 * _SIDE**4 / _STEEL.plate_rigidity(_THICKNESS)
    return upper_bound_by(Method.GBT, tables, CheckId.DEFLECTION, deflection=printed)


def square_plates() -> Iterator[Comparison]:
    for name, square in _SQUARES.items():
        last_digit_of_moment = 1e-3 if abs(square.moment) > 0.1 else 1e-4
        figures = ((_DEFLECTION, square.deflection, 1e-5), ("m/(q a^2)", square.moment, last_digit_of_moment))
        results = zip(figures, _coefficients(square, 1.0), _coefficients(square, 0.5), strict=True)
        for (quantity, printed, last_digit), computed, finer in results:
            tolerance = printed_digits(last_digit).plus(abs(computed - finer), "our change with knots twice as dense")
            figure = Comparison(name, quantity, computed, printed, tolerance, Unsafe.BELOW, _KNOWN_MISSES.get(printed))
            yield figure.bounded(partial(_deflection_bound, square)) if quantity == _DEFLECTION else figure


def distortional_modes() -> Iterator[Comparison]:
    for row in table("gbt_sections"):
        h, b, a, t = (10 * row[f"{key}_cm"] for key in "hbat")
        outer = (b + t, h, a + t / 2, t) if row["shape"] == "hat" else (h + t, b + t, a + t / 2, t)
        name = f"{row['shape']} " + "x".join(f"{size:g}" for size in outer)
        groups = section_of(name, Request()).groups
        for mode in (5, 6):
            for key, factor in _TO_CM.items():
                computed = groups[f"mode_{mode}"][key][0] * factor
                expected = row[f"{key}_mode{mode}"]
                tolerance = either_side(1e-9 * abs(expected), "both are exact, and the table has ten digits")
                subject = f"{name}, mode {mode}"
                yield Comparison(subject, f"{key}, in cm and kN", computed, expected, tolerance, Unsafe.ABOVE)


REFERENCES = (
    Reference(Method.GBT, "Timoshenko and Woinowsky-Krieger, tables 29, 35 and 42: square plates", square_plates),
    Reference(Method.GBT, "a numeric six-node analysis after Schardt 1989, chapter 5", distortional_modes),
)
