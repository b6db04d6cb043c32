"""The checks of a stiffener, against solid models in CalculiX and against Zhang's two collapses."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from platecli.checks.evidence import as_check, worst
from platecli.checks.job import Accuracy, Job
from platecli.checks.nonlinear import checks as shell
from platecli.core.names import CheckId, Method
from platecli.core.results import Check
from platecli.study.verify.comparison import Comparison, KnownMiss, Reference, Tolerance, Unsafe, table
from platecli.study.verify.runs import case_of, check_in, result_by, upper_bound_of
from platecli.study.verify.zhang import deck_tables

Row = Mapping[str, Any]
_LEAST_SHARE = 0.8
_DESIGN_VALUE = "a design value may be a fifth low, but not high"
_HAND_METHOD = "the beam may be low by any amount, since the shell model then decides; but not high"
_PASSES = "load that passes, kN"
_KNOWN_MISSES = {
    "L 250x90x10x15 on 10 x 800, 3 x 3600, a row of wheels, -100 MPa": KnownMiss(
        0.0, "the check is left open, as the imperfect deck cannot be followed under its global stress alone"
    )
}


def tables_of(row: Row, force: float = 100) -> dict[str, Any]:
    """A deck of `calculix_stiffeners.csv` as a case, with this force in kN on each wheel."""
    kind, sizes = row["profile"].split()
    ribs: dict[str, Any] = {"profile": row["profile"]}
    if kind == "trapezoid":
        keys = "height", "thickness", "top_width", "bottom_width"
        ribs = {"type": kind, **dict(zip(keys, map(float, sizes.split("x")), strict=True))}
    spans = int(row["spans"])
    wheels = int(row["wheels"])
    load = {
        "name": "wheels",
        "type": "wheel",
        "force": wheels * force,
        "print_length": row["print_length"],
        "print_width": row["print_width"],
        "x": ((spans - 1) // 2 + 0.5) * row["span"] + row["wheel_x"],
        "y": 2 * row["spacing"],
    }
    if wheels > 1:
        load |= {"tyres": wheels, "gap": row["spacing"] - row["print_width"]}
    return {
        "material": {"yield_strength": row["fy"], "youngs_modulus": 210000},
        "plate": {
            "thickness": row["plate"],
            "spans": [row["span"]] * spans,
            "width": 4 * row["spacing"],
            "edges": {"sides": row["sides"]},
        },
        "stiffeners": ribs | {"spacing": row["spacing"]},
        **({"girders": {"rigid": True}} if spans > 1 else {}),
        "loads": [load],
        "combinations": [{"name": "all", "factors": {"wheels": 1}, "global_stress": {"x": row["stress"]}}],
    }


def capacity_of(row: Row) -> float:
    """The capacity in kN on each wheel, by the shell model's own criteria."""
    return float(min(filter(None, (row["highest"], row["twice_elastic"], row["net_begins"]))))


def described(row: Row) -> str:
    deck = "{profile} on {plate:g} x {spacing:g}, {spans:g} x {span:g}".format(**row)
    wheels = ", a row of wheels" if row["wheels"] > 1 else ""
    stress = f", {row['stress']:+g} MPa" if row["stress"] else ""
    return deck + wheels + stress


def by_shell(check: CheckId, tables: dict[str, Any]) -> Check:
    """One check of the stiffener by the shell model alone, as closely as it comes."""
    case = case_of(tables)
    job = Job(case, case.scenarios[0], Method.NONLINEAR, frozenset({check}), {check: Accuracy.FINEST})
    return as_check(worst(shell.run(job).evidence), None)


def passed_load(check: Check, force: float) -> float:
    """The highest force at which the upper bound is 1; 0 if the check can pass nothing."""
    return force / upper_bound_of(check)


def has_set(row: Row) -> bool:
    """Whether the row's set is one that a case could take as its limit: from L/4000 to L/150."""
    return bool(row["set"]) and bool(row["span"] / 4000 < row["set"] < row["span"] / 150)


def _design_value(subject: str, quantity: str, check: Check, force: float) -> Comparison:
    """The load that a check passes, beside the force at which the reference reaches its limit."""
    tolerance = Tolerance((1 - _LEAST_SHARE) * force, 0, _DESIGN_VALUE)
    passed = passed_load(check, force)
    return Comparison(subject, quantity, passed, force, tolerance, Unsafe.ABOVE, upper_bound=upper_bound_of(check))


def shell_against_bricks(row: Row) -> Iterator[Comparison]:
    """The loads that the shell model passes in bending, and with the bricks' set as the limit."""
    capacity = capacity_of(row)
    bending = by_shell(CheckId.BENDING, tables_of(row, capacity))
    figure = _design_value(described(row), _PASSES, bending, capacity)
    yield figure._replace(known_miss=_KNOWN_MISSES.get(figure.subject))
    if has_set(row):
        tables = tables_of(row, row["set_load"]) | {"criteria": {"stiffener_set": f"{row['set']} mm"}}
        permanent_set = by_shell(CheckId.STIFFENER_SET, tables)
        yield _design_value(described(row), "load that passes for its set, kN", permanent_set, row["set_load"])


def beam_against_bricks() -> Iterator[Comparison]:
    """The beam's mechanism knows no limit on deflection, so it is held to the highest load that the bricks carry."""
    for row in table("calculix_stiffeners"):
        highest = row["highest"]
        check = check_in(result_by(Method.BEAM, tables_of(row, highest)), Method.BEAM, CheckId.BENDING)
        figure = _design_value(described(row), _PASSES, check, highest)
        yield figure._replace(tolerance=Tolerance(highest, 0, _HAND_METHOD))


def collapse_tests() -> Iterator[Comparison]:
    """The collapse tests, with a print of 200 x 100 over the middle one of three stiffeners."""
    for test, model, measured in (("TB2", "B", 1171), ("TA22", "A", 1038)):
        tables = deck_tables(model, measured, 100)
        spacing = tables["stiffeners"]["spacing"]
        tables["plate"]["width"] = 4 * spacing
        tables["loads"][0]["y"] = 2 * spacing
        yield _design_value(test, _PASSES, by_shell(CheckId.BENDING, tables), measured)


_BRICKS = "CalculiX 2.20, imperfect solid models of three stiffeners"
BRICK_REFERENCES = tuple(
    Reference(Method.NONLINEAR, _BRICKS, partial(shell_against_bricks, row)) for row in table("calculix_stiffeners")
)
REFERENCES = (
    Reference(Method.BEAM, _BRICKS, beam_against_bricks),
    Reference(Method.NONLINEAR, "Zhang 1994, full-scale collapses, modelled with imperfections", collapse_tests),
    *BRICK_REFERENCES,
)
