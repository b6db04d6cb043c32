"""Measured dents that L. Zhang (1994) reports: his own twin wheels, and the tests of two earlier series.

Near first yield a small change of load changes the set many times over, so most figures are the load that leaves the
measured set. A computed load above the measured one is on the unsafe side. No model has hardening.
"""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from platecli.case.reader import build_case
from platecli.case.source import Source
from platecli.checks.nonlinear.search import FINE
from platecli.core.deck import Deck, Edges, Material
from platecli.core.fields import fields
from platecli.core.loads import GlobalStress, Patch, parked
from platecli.core.names import Edge, InPlane, Method
from platecli.solvers.shell.gauge import Allowed, Dent
from platecli.solvers.shell.mesh import Problem
from platecli.solvers.shell.path import Step
from platecli.solvers.shell.standing import LimitLoad, StandingAnalysis
from platecli.solvers.shell.window import window_round
from platecli.solvers.yield_line import mechanism
from platecli.study.verify.comparison import Comparison, KnownMiss, Reference, Tolerance, either_side, table
from platecli.study.verify.zhang import LOAD_ACCURACY, LOAD_REASON, TOO_SHALLOW, deck_tables, values_by

_LOAD_AT_SET = "load that leaves the set, kN"
_YOUNGS_MODULUS = 210000  # assumed for the two earlier series
_HALF_DIGIT = 0.005  # of the ratios in tables 5.4 and 5.5
_THICKNESS = 12.4  # of Zhang's own decks
_HALF_TENTH = 0.05 * _THICKNESS  # he gives their small sets in tenths of it
_TWIN: dict[str, Any] = {"tyres": 2, "gap": 50}
_SANDVIK_RIBS = {700: "HP 220x12", 350: "HP 200x9"}  # by spacing; HP 230x13 is not in the catalogue

# What platecheck computed when each miss was recorded, in kN, by the test's number
_JACKSON_MISSES = {
    **dict(enumerate((141.3, 136.1, 149.6, 83.2, 87.4, 81.3, 98.7, 147.4, 139.1, 109.4, 116.9), 2)),
    **dict(enumerate((93.6, 100.9, 88.0, 77.8, 139.1, 142.2, 102.1, 115.2, 95.4, 105.4, 81.1, 89.1), 13)),
}
_SANDVIK_MISSES = dict(enumerate((257.3, 382.6, 75.5, 96.2, 96.6, 175.3, 204.7, 270.6), 1))


class _MidField(StandingAnalysis):
    """Reads the set where the tests did: in the middle of the field, which need not be its deepest point."""

    def permanent_set(self, step: Step, allowed: Allowed) -> Dent | None:
        rests = self.unloaded(step)
        if not rests:
            return None
        x = sum(self.problem.x) / 2
        y = sum(self.problem.y) / 2
        depth = self.gauge.deflection(rests[0].displacements, x, y) or 0.0
        return Dent(depth / allowed(self.problem.short_side), depth, x, y)

    def leaving(self, depth: float) -> LimitLoad:
        limit_load = self.limit_load(lambda _: depth)
        if limit_load.end:
            raise ArithmeticError(f"{limit_load.end} before the set is {depth:g} mm")
        return limit_load


def twin_wheels() -> Iterator[Comparison]:
    """Two prints of 200 x 100 with a gap of 50, in mid-field. The set after the last load is not printed."""
    for test, model, force, measured, known_miss in (
        ("TA3", "A", 1141, 71.8, KnownMiss(65.721, TOO_SHALLOW)),
        ("TB3", "B", 1038, 73.6, KnownMiss(74.426, "too deep, which is the safe side; not established")),
    ):
        deflection = values_by(Method.NONLINEAR, deck_tables(model, force, 100, **_TWIN))["deflection"]
        tolerance = either_side(LOAD_ACCURACY * measured, LOAD_REASON)
        yield Comparison(f"{test}, {force} kN", "deflection, mm", deflection, measured, tolerance, known_miss)
    beginning = Tolerance(0, _HALF_TENTH, "the set is said to be just beginning, taken as under 0.05 t")
    bound = Tolerance(0.8 * _THICKNESS, _HALF_TENTH, "only an upper bound is printed, 0.8 t, to one digit")
    for test, model, force, printed, tolerance in (
        ("TA3", "A", 132, 0.0, beginning),
        ("TA3", "A", 229, 0.8 * _THICKNESS, bound),
        ("TB3", "B", 194, 0.8 * _THICKNESS, bound),
    ):
        depth = values_by(Method.NONLINEAR, deck_tables(model, force, 100, **_TWIN))["permanent_set"]
        yield Comparison(f"{test}, {force} kN", "permanent set, mm", depth, printed, tolerance)


def small_sets() -> Iterator[Comparison]:
    """What the pinned field's collapse load left between bulb flats, under one wheel and under two."""
    cause = (
        "too high, which is the unsafe side; not established. The model lacks the welding stresses, and takes the "
        "prints at their full length under so low a load; but so it does for the single wheel, whose figure holds"
    )
    for test, keys, measured, set_over_t, known_miss in (
        ("TB1", {}, 108, 0.2, None),
        ("TB3", _TWIN, 117, 0.3, KnownMiss(168.04, cause)),
    ):
        case = build_case(Source("", "", deck_tables("B", measured, 100, **keys)), {})
        tyres = parked(case.scenarios[0].loads[0]).tyres
        field = next(field for field in fields(case.deck) if field.loads(tyres))
        analysis = _MidField(window_round(case.deck, field).problem(tyres, GlobalStress()), FINE)
        depth = set_over_t * _THICKNESS
        low, load, high = (measured * analysis.leaving(depth + n * _HALF_TENTH).factor for n in (-1, 0, 1))
        tolerance = Tolerance(high - load, load - low, "what rounding the set to 0.1 t does to the load")
        tolerance = tolerance.plus(LOAD_ACCURACY * measured, LOAD_REASON)
        subject = f"{test}, set {set_over_t:g} t"
        yield Comparison(subject, _LOAD_AT_SET, load, measured, tolerance, known_miss)


def _series(author: str) -> list[dict[str, Any]]:
    return [row for row in table("zhang_membrane") if row["tests"].startswith(author)]


def _measured_load(row: Mapping[str, float]) -> float:
    """In kN. It is printed as a multiple of PT, the collapse load of the pinned field by equation 3.13."""
    plastic_moment = row["fy"] * row["t"] ** 2 / 4
    collapse = mechanism(row["b"], row["u"], row["v"], row["u"] / row["a"], clamped=False).load * plastic_moment
    return row["measured_over_PT"] * collapse / 1000


def _rounding(row: Mapping[str, float], sensitivity: float) -> float:
    """What the printed digits of load and set leave open of the load, in kN."""
    return _measured_load(row) * _HALF_DIGIT * (1 / row["measured_over_PT"] + sensitivity / row["set_over_t"])


def _under_two_lines(row: Mapping[str, float], edge: Edge) -> LimitLoad:
    """The field alone, held in its plane. The measured load stands on two strips as wide as the plate is thick."""
    a, b, t = row["a"], row["b"], row["t"]
    edges = Edges(edge, edge, edge, edge)
    plate = Deck((a,), b, t, Material(row["fy"], _YOUNGS_MODULUS), edges, in_plane=InPlane.HELD)
    force = 1000 * _measured_load(row)
    lines = tuple(Patch.centred(a / 2, (b + side * row["v"]) / 2, row["u"], t, force / 2) for side in (-1, 1))
    return _MidField(Problem(plate, lines, (0.0, a), (0.0, b)), FINE).leaving(row["set_over_t"] * t)


def jackson_and_frieze(numbers: range) -> Iterator[Comparison]:
    """The stiffeners are unknown, so the measured load should lie between those of the pinned and the clamped field."""
    reason = "from the pinned field, which is shown, to the clamped one, as the stiffeners are unknown"
    cause = (
        "on the safe side, with either kind of edge; not established, but the jacks' pads are unknown, "
        "and the model has no hardening and takes no width of stiffener or weld off the span"
    )
    misses = {number: KnownMiss(load, cause) for number, load in _JACKSON_MISSES.items()}
    rows = _series("Jackson")
    for number in numbers:
        row = rows[number - 1]
        measured = _measured_load(row)
        pinned = _under_two_lines(row, Edge.PINNED)
        gain = measured * (_under_two_lines(row, Edge.CLAMPED).factor - pinned.factor)
        tolerance = Tolerance(max(gain, 0.0), max(-gain, 0.0), reason)
        tolerance = tolerance.plus(_rounding(row, pinned.sensitivity), "rounding of the printed load and set")
        subject = "test {}: {a:g} x {b:g}, set {set_over_t:g} t".format(number, **row)
        yield Comparison(subject, _LOAD_AT_SET, measured * pinned.factor, measured, tolerance, misses.get(number))


def sandvik(numbers: range) -> Iterator[Comparison]:
    """The wheel crosses the middle one of five bays, as the print's long side u lies along the stiffeners."""
    cause = (
        "too high, which is the unsafe side; not established. The assumed prints are very wide: at half their width "
        "tests 1 and 6 give 159 and 102 kN. The model also lacks the welding stresses. Rolling the same prints along "
        "the stiffeners lowers no load by more than 12 %"
    )
    rows = _series("Sandvik")
    for number in numbers:
        row = rows[number - 1]
        measured = _measured_load(row)
        b = row["b"]
        wheel = {"type": "wheel", "force": measured, "print_length": row["v"], "print_width": row["u"]}
        tables = {
            "material": {"yield_strength": row["fy"], "youngs_modulus": _YOUNGS_MODULUS},
            "plate": {"thickness": row["t"], "length": row["a"], "width": 5 * b, "edges": {"ends": "continuous"}},
            "stiffeners": {"profile": _SANDVIK_RIBS[b], "spacing": b},
            "loads": [wheel | {"direction": "across", "x": row["a"] / 2, "y": [2 * b, 3 * b]}],
            "criteria": {"permanent_set": row["set_over_t"] * row["t"]},
        }
        values = values_by(Method.NONLINEAR, tables)
        rolling = values["rolling_load_at_limit"]
        standing = values["load_at_limit"]
        gain = standing - rolling if standing and rolling else 0.0
        tolerance = Tolerance(gain, 0, "below, as far as to a standing wheel, since the number of passes is unknown")
        tolerance = tolerance.plus(_rounding(row, 1.0), "rounding of the printed load and set")
        subject = "test {}: b {b:g}, print {u:.0f} x {v:.0f}, set {set_over_t:g} t".format(number, **row)
        known_miss = KnownMiss(_SANDVIK_MISSES[number], cause)
        yield Comparison(subject, _LOAD_AT_SET, rolling, measured, tolerance, known_miss)


_OWN = "Zhang 1994, full-scale tests with twin wheels, and small sets that he reads off his curves"
_JACKSON = (
    "Jackson and Frieze 1980, by Zhang 1994, table 5.5. Assumed: the load on two strips, one thickness wide, "
    "along the print's long edges; a field that is held in its plane; E = 210000 MPa"
)
_SANDVIK = (
    "Sandvik 1974, driven forklifts, by Zhang 1994, table 5.4. Assumed: the prints, which Sandvik does not give; "
    "rolling across one of five continuous bays until the set stops growing; HP 220x12 for HP 230x13; E = 210000 MPa"
)
REFERENCES = (
    Reference(Method.NONLINEAR, _OWN, twin_wheels),
    Reference(Method.NONLINEAR, _OWN, small_sets),
    *(Reference(Method.NONLINEAR, _JACKSON, partial(jackson_and_frieze, range(n, n + 12))) for n in (1, 13)),
    *(Reference(Method.NONLINEAR, _SANDVIK, partial(sandvik, range(n, n + 2))) for n in (1, 3, 5, 7)),
)
