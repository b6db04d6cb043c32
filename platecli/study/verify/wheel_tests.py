"""Measured dents that L. Zhang (1994) reports: his own twin wheels, and the tests of two earlier series.

Near first yield a small change of load changes the set many times over, so most figures are the load that leaves the
measured set. A computed load above the measured one is on the unsafe side. No model has hardening.
"""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from platecli.core.deck import Deck, Edges, Material
from platecli.core.fields import fields
from platecli.core.loads import Patch, parked
from platecli.core.names import CheckId, Edge, InPlane, Method
from platecli.solvers.shell.gauge import Allowed, Dent
from platecli.solvers.shell.mesh import FINE
from platecli.solvers.shell.path import Step
from platecli.solvers.shell.problem import Problem
from platecli.solvers.shell.standing import LimitLoad, StandingAnalysis
from platecli.solvers.shell.window import window_round
from platecli.solvers.yield_line import mechanism
from platecli.study.verify.comparison import Comparison, KnownMiss, Reference, Tolerance, Unsafe, table
from platecli.study.verify.runs import case_of, check_in, result_by, upper_bound_by, upper_bound_of
from platecli.study.verify.zhang import LOAD_ACCURACY, LOAD_REASON, TOO_SHALLOW, deck_tables, dent_test

_LOAD_AT_SET = "load that leaves the set, kN"
_YOUNGS_MODULUS = 210000  # assumed for the two earlier series
_HALF_DIGIT = 0.005  # of the ratios in tables 5.4 and 5.5
_THICKNESS = 12.4  # of Zhang's own decks
_HALF_TENTH = 0.05 * _THICKNESS  # he gives their small sets in tenths of it
TWIN: dict[str, Any] = {"tyres": 2, "gap": 50}
_SANDVIK_RIBS = {700: "HP 220x12", 350: "HP 200x9"}  # by spacing; HP 230x13 is not in the catalogue

# What platecheck computed when each miss was recorded, in kN, by the test's number
_JACKSON_MISSES = {
    **dict(enumerate((141.3, 136.1, 149.6, 83.2, 87.4, 81.3, 98.7, 147.4, 139.1, 109.4, 116.9), 2)),
    **dict(enumerate((93.6, 100.9, 88.0, 77.8, 139.1, 142.2, 102.1, 115.2, 95.4, 105.4, 81.1, 89.1), 13)),
}
_SANDVIK_MISSES = dict(enumerate((257.3, 382.6, 75.5, 96.2, 96.6, 175.3, 204.7, 270.6), 1))


class MidField(StandingAnalysis):
    """Reads the set where the tests did: in the middle of the field, which need not be its deepest point."""

    def permanent_set(self, step: Step, allowed: Allowed) -> Dent | None:
        rests = self.unloaded(step)
        if not rests:
            return None
        x = sum(self.problem.x) / 2
        y = sum(self.problem.y) / 2
        depth = self.gauge.deflection(rests[0].displacements, x, y) or 0.0
        return Dent(depth / allowed(self.problem.short_side), depth, x, y)

    def set_under_load(self) -> float | None:
        """What the problem's own loads leave, in mm."""
        step = self.path.at_factor(1.0)
        dent = step and self.permanent_set(step, lambda _: 1.0)
        return dent.depth if dent else None

    def leaving(self, depth: float) -> LimitLoad:
        limit_load = self.limit_load(lambda _: depth)
        if limit_load.end:
            raise ArithmeticError(f"{limit_load.end} before the set is {depth:g} mm")
        return limit_load


def loaded_field_problem(tables: dict[str, Any]) -> Problem:
    """The shell's problem round the field on which a case's one wheel is placed."""
    case = case_of(tables)
    scenario = case.scenarios[0]
    tyres = parked(scenario.loads[0]).tyres
    field = next(field for field in fields(case.deck) if field.loads(tyres))
    return window_round(case.deck, field).problem(tyres, scenario.global_stress)


def twin_wheels() -> Iterator[Comparison]:
    """Two prints of 200 x 100 with a gap of 50, in mid-field. The set after the last load is not printed."""
    for test, model, force, measured, known_miss in (
        ("TA3", "A", 1141, 71.8, KnownMiss(65.721, TOO_SHALLOW)),
        ("TB3", "B", 1038, 73.6, KnownMiss(74.426, "too deep; not established")),
    ):
        tables = deck_tables(model, force, 100, **TWIN)
        yield from dent_test(f"{test}, {force} kN", tables, {"deflection": (measured, known_miss)})
    beginning = Tolerance(0, _HALF_TENTH, "the set is said to be just beginning, taken as under 0.05 t")
    bound = Tolerance(0.8 * _THICKNESS, _HALF_TENTH, "only an upper bound is printed, 0.8 t, to one digit")
    for test, model, force, printed, tolerance in (
        ("TA3", "A", 132, 0.0, beginning),
        ("TA3", "A", 229, 0.8 * _THICKNESS, bound),
        ("TB3", "B", 194, 0.8 * _THICKNESS, bound),
    ):
        depth = MidField(loaded_field_problem(deck_tables(model, force, 100, **TWIN)), FINE).set_under_load()
        yield Comparison(f"{test}, {force} kN", "permanent set, mm", depth, printed, tolerance, Unsafe.BELOW)


def small_sets() -> Iterator[Comparison]:
    """What the pinned field's collapse load left between bulb flats, under one wheel and under two."""
    cause = (
        "too high. Welding stresses explain a third of it. The rest is not established: the prints were shorter under "
        "so low a load, but so was the single wheel's, whose figure holds"
    )
    for test, keys, measured, set_over_t, known_miss in (
        ("TB1", {}, 108, 0.2, None),
        ("TB3", TWIN, 117, 0.3, KnownMiss(168.04, cause)),
    ):
        tables = deck_tables("B", measured, 100, **keys)
        analysis = MidField(loaded_field_problem(tables), FINE)
        depth = set_over_t * _THICKNESS
        low, load, high = (measured * analysis.leaving(depth + n * _HALF_TENTH).factor for n in (-1, 0, 1))
        tolerance = Tolerance(high - load, load - low, "what rounding the set to 0.1 t does to the load")
        tolerance = tolerance.plus(LOAD_ACCURACY * measured, LOAD_REASON)
        subject = f"{test}, set {set_over_t:g} t"
        figure = Comparison(subject, _LOAD_AT_SET, load, measured, tolerance, Unsafe.ABOVE, known_miss)
        yield figure.bounded(
            partial(upper_bound_by, Method.NONLINEAR, tables, CheckId.PERMANENT_SET, permanent_set=depth)
        )


def series(author: str) -> list[dict[str, Any]]:
    return [row for row in table("zhang_membrane") if row["tests"].startswith(author)]


def _measured_load(row: Mapping[str, float]) -> float:
    """The measured load in kN. It is printed as a multiple of PT, the pinned field's collapse load (eq. 3.13)."""
    plastic_moment = row["fy"] * row["t"] ** 2 / 4
    collapse = mechanism(row["b"], row["u"], row["v"], row["u"] / row["a"], clamped=False).load * plastic_moment
    return row["measured_over_PT"] * collapse / 1000


def _rounding(row: Mapping[str, float], sensitivity: float) -> float:
    """What the printed digits of load and set leave open of the load, in kN."""
    return _measured_load(row) * _HALF_DIGIT * (1 / row["measured_over_PT"] + sensitivity / row["set_over_t"])


def under_two_lines(row: Mapping[str, float], edge: Edge, tension_block: float = 0.0) -> LimitLoad:
    """The field alone, held in its plane. The measured load stands on two strips as wide as the plate is thick."""
    a, b, t = row["a"], row["b"], row["t"]
    edges = Edges(edge, edge, edge, edge)
    plate = Deck((a,), b, t, Material(row["fy"], _YOUNGS_MODULUS), edges, in_plane=InPlane.HELD)
    force = 1000 * _measured_load(row)
    lines = tuple(Patch.centred(a / 2, (b + side * row["v"]) / 2, row["u"], t, force / 2) for side in (-1, 1))
    problem = Problem(plate, lines, (0.0, a), (0.0, b), tension_block=tension_block)
    return MidField(problem, FINE).leaving(row["set_over_t"] * t)


def jackson_and_frieze(numbers: range) -> Iterator[Comparison]:
    """The stiffeners are unknown, so the measured load should lie between those of the pinned and the clamped field."""
    reason = "from the pinned field, which is shown, to the clamped one, as the stiffeners are unknown"
    cause = (
        "too low with either kind of edge; not established, but the jacks' pads are unknown, "
        "and the model has no hardening and takes no width of stiffener or weld off the span"
    )
    misses = {number: KnownMiss(load, cause) for number, load in _JACKSON_MISSES.items()}
    rows = series("Jackson")
    for number in numbers:
        row = rows[number - 1]
        measured = _measured_load(row)
        pinned = under_two_lines(row, Edge.PINNED)
        gain = measured * (under_two_lines(row, Edge.CLAMPED).factor - pinned.factor)
        tolerance = Tolerance(max(gain, 0.0), max(-gain, 0.0), reason)
        tolerance = tolerance.plus(_rounding(row, pinned.sensitivity), "rounding of the printed load and set")
        subject = "test {}: {a:g} x {b:g}, set {set_over_t:g} t".format(number, **row)
        load = measured * pinned.factor
        yield Comparison(subject, _LOAD_AT_SET, load, measured, tolerance, Unsafe.ABOVE, misses.get(number))


def sandvik(numbers: range) -> Iterator[Comparison]:
    """The wheel crosses the middle one of five bays, as the print's long side u lies along the stiffeners."""
    cause = (
        "too high, which is the unsafe side; not established. The assumed prints are very wide: at half their width "
        "tests 1 and 6 give 159 and 102 kN. Rolling the same prints along the stiffeners lowers no load by more "
        "than 12 %"
    )
    rows = series("Sandvik")
    for number in numbers:
        row = rows[number - 1]
        measured = _measured_load(row)
        b = row["b"]
        wheel = {"type": "wheel", "force": measured, "print_length": row["v"], "print_width": row["u"]}
        tables = {
            "material": {"yield_strength": row["fy"], "youngs_modulus": _YOUNGS_MODULUS},
            "plate": {"thickness": row["t"], "length": row["a"], "width": 5 * b, "edges": {"ends": "continuous"}},
            "girders": {"rigid": True},
            "stiffeners": {"profile": _SANDVIK_RIBS[b], "spacing": b},
            "loads": [wheel | {"direction": "across", "x": row["a"] / 2, "y": [2 * b, 3 * b]}],
            "criteria": {"permanent_set": row["set_over_t"] * row["t"]},
        }
        result = result_by(Method.NONLINEAR, tables)
        values = result.analyses[0].values
        rolling = values["rolling_load_at_limit"]
        standing = values["load_at_limit"]
        gain = standing - rolling if standing and rolling else 0.0
        tolerance = Tolerance(gain, 0, "below, as far as to a standing wheel, since the number of passes is unknown")
        tolerance = tolerance.plus(_rounding(row, 1.0), "rounding of the printed load and set")
        subject = "test {}: b {b:g}, print {u:.0f} x {v:.0f}, set {set_over_t:g} t".format(number, **row)
        known_miss = KnownMiss(_SANDVIK_MISSES[number], cause, print_is_known=False)
        upper_bound = upper_bound_of(check_in(result, Method.NONLINEAR, CheckId.PERMANENT_SET))
        yield Comparison(subject, _LOAD_AT_SET, rolling, measured, tolerance, Unsafe.ABOVE, known_miss, upper_bound)


_ZHANG = "Zhang 1994, full-scale tests with twin wheels, and small sets that he reads off his curves"
_JACKSON = (
    "Jackson and Frieze 1980, by Zhang 1994, table 5.5. Assumed: the load on two strips, one thickness wide, "
    "along the print's long edges; a field that is held in its plane; E = 210000 MPa"
)
_SANDVIK = (
    "Sandvik 1974, driven forklifts, by Zhang 1994, table 5.4. Assumed: the prints, which Sandvik does not give; "
    "rolling across one of five continuous bays until the set stops growing; HP 220x12 for HP 230x13; E = 210000 MPa"
)
SANDVIK_REFERENCES = tuple(
    Reference(Method.NONLINEAR, _SANDVIK, partial(sandvik, range(n, n + 2))) for n in (1, 3, 5, 7)
)
REFERENCES = (
    Reference(Method.NONLINEAR, _ZHANG, twin_wheels),
    Reference(Method.NONLINEAR, _ZHANG, small_sets),
    *(Reference(Method.NONLINEAR, _JACKSON, partial(jackson_and_frieze, range(n, n + 12))) for n in (1, 13)),
    *SANDVIK_REFERENCES,
)
