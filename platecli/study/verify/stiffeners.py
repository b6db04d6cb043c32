"""The imperfect shell model of a stiffener, against solid models in CalculiX and against Zhang's two collapses."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from platecli.case.reader import build_case
from platecli.case.source import Source
from platecli.checks.job import Job
from platecli.checks.nonlinear import stiffener
from platecli.core.names import CheckId, Method
from platecli.core.results import Check
from platecli.study.verify.comparison import Comparison, KnownMiss, Reference, Tolerance, table
from platecli.study.verify.zhang import deck_tables

Row = Mapping[str, Any]
_LEAST_SHARE = 0.8
_DESIGN_VALUE = "a design value may be a fifth low, but not high"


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
        "loads": [load],
        "combinations": [{"name": "all", "factors": {"wheels": 1}, "global_stress": {"x": row["stress"]}}],
    }


def capacity_of(row: Row) -> float:
    """In kN on each wheel, by the shell model's own criteria."""
    return float(min(filter(None, (row["highest"], row["twice_elastic"], row["net_begins"]))))


def described(row: Row) -> str:
    deck = "{profile} on {plate:g} x {spacing:g}, {spans:g} x {span:g}".format(**row)
    return deck + ", a row of wheels" * bool(row["wheels"] > 1) + f", {row['stress']:+g} MPa" * bool(row["stress"])


def shell_job(tables: dict[str, Any]) -> Job:
    case = build_case(Source("", "", tables), {})
    return Job(case, case.scenarios[0], frozenset({CheckId.BENDING}), Method.NONLINEAR, named=True)


def passed_load(check: Check, force: float) -> float | None:
    """The highest force at which the upper bound is 1."""
    upper = check.bounds[1]
    return force / upper if upper else None


def _passed_by_shell(tables: dict[str, Any], force: float) -> float | None:
    return passed_load(stiffener.bending(shell_job(tables)).checks[0], force)


def _against_bricks(index: int) -> Iterator[Comparison]:
    row = table("calculix_stiffeners")[index]
    expected = capacity_of(row)
    tolerance = Tolerance((1 - _LEAST_SHARE) * expected, 0, _DESIGN_VALUE)
    passed = _passed_by_shell(tables_of(row, expected), expected)
    yield Comparison(described(row), "load that passes, kN", passed, expected, tolerance)


def collapse_tests() -> Iterator[Comparison]:
    """With a print of 200 x 100 over the middle one of three stiffeners."""
    net = "on the safe side; the model stops where the deck begins to hang as a net, and has no hardening"
    for test, model, measured, known_miss in (("TB2", "B", 1171, None), ("TA22", "A", 1038, KnownMiss(683.2, net))):
        tables = deck_tables(model, measured, 100)
        spacing = tables["stiffeners"]["spacing"]
        tables["plate"]["width"] = 4 * spacing
        tables["loads"][0]["y"] = 2 * spacing
        tolerance = Tolerance((1 - _LEAST_SHARE) * measured, 0, _DESIGN_VALUE)
        passed = _passed_by_shell(tables, measured)
        yield Comparison(test, "load that passes, kN", passed, measured, tolerance, known_miss)


_QUICK = 0, 3, 10, 15, 17, 21  # rows; `benchmarks/stiffener_references.py` has them all
_BRICKS = "CalculiX 2.20, imperfect solid models of three stiffeners"
REFERENCES = (
    Reference(Method.NONLINEAR, "Zhang 1994, full-scale collapses, modelled with imperfections", collapse_tests),
    *(Reference(Method.NONLINEAR, _BRICKS, partial(_against_bricks, index)) for index in _QUICK),
)
