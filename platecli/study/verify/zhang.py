"""The tables and full-scale tests of L. Zhang (1994)."""

from collections.abc import Iterator, Mapping
from typing import Any

from platecli.case.reader import build_case
from platecli.case.source import Source
from platecli.checks.dispatch import check_case
from platecli.core.names import Method
from platecli.solvers.membrane import published_load
from platecli.solvers.yield_line import mechanism
from platecli.study.verify.comparison import Comparison, Reference, table, within

_TRAPEZOID = {"type": "trapezoid", "height": 275, "thickness": 6.4, "top_width": 300, "bottom_width": 200}
_MODELS: dict[str, dict[str, Any]] = {
    "A": _TRAPEZOID | {"spacing": 775, "material": {"yield_strength": 312, "youngs_modulus": 197700}},
    "B": {"profile": "HP 280x12", "spacing": 695, "material": {"yield_strength": 427, "youngs_modulus": 204800}},
}


def _values(method: Method, tables: dict[str, Any]) -> Mapping[str, float | None]:
    return check_case(build_case(Source("", "", tables), {}), [method]).analyses[0].values


def _wheel(force: float, length: float, width: float, **place: float) -> list[dict[str, object]]:
    return [
        {"type": "wheel", "force": force, "print_length": length, "print_width": width, "direction": "along", **place}
    ]


def _test_deck(method: Method, model: str, force: float, print_width: float) -> Mapping[str, float | None]:
    """With the wheel in mid-field; for `beam`, at its worst."""
    width = 5 * _MODELS[model]["spacing"]
    tables = {
        "material": {"yield_strength": 301, "youngs_modulus": 201950},
        "plate": {"thickness": 12.4, "length": 2400, "width": width, "edges": {"ends": "continuous"}},
        "stiffeners": _MODELS[model],
        "loads": _wheel(force, 200, print_width, **({} if method is Method.BEAM else {"x": 1200, "y": width / 2})),
    }
    return _values(method, tables)


def collapse_loads() -> Iterator[Comparison]:
    for row in table("zhang_collapse"):
        a, u, v = row["a_over_b"], row["u_over_b"], row["v_over_b"]
        found = mechanism(1, max(u, 1e-9), max(v, 1e-9), u / a, clamped=row["edges"] == "clamped").load
        subject = f"a/b {a:g}, u/b {u:g}, v/b {v:g}"
        yield within(subject, f"P/M0, {row['edges']}", found, row["P_over_M0_equation"], absolute=6e-4)


def membrane_curves() -> Iterator[Comparison]:
    for index, row in enumerate(table("zhang_membrane"), 1):
        sizes = row["b"], row["u"], row["v"], row["u"] / row["a"]
        for edges in ("pinned", "clamped"):
            load = published_load(mechanism(*sizes, clamped=edges == "clamped"), row["set_over_t"])
            found = load / mechanism(*sizes, clamped=False).load
            yield within(f"row {index}", f"P/PT, {edges}", found, row[f"{edges}_over_PT"], absolute=0.015)


def first_yield() -> Iterator[Comparison]:
    for row in table("zhang_navier"):
        tables = {
            "material": {"yield_strength": row["fy"], "youngs_modulus": 210000},
            "plate": {"thickness": row["t"], "length": row["a"], "width": row["b"]},
            "loads": _wheel(10, row["u"], row["v"]),
        }
        found, subject = _values(Method.NAVIER, tables), "{a:g} x {b:g}, print {u:g} x {v:g}".format(**row)
        yield within(subject, "first yield, kN", found["first_yield_load"], row["first_yield_kN"], rel=2e-3)
        yield within(subject, "deflection, mm", found["first_yield_deflection"], row["deflection"], absolute=0.015)


def stiffener_tests() -> Iterator[Comparison]:
    """A design value may be low, but never above what the test carried."""
    for test, model, value, measured in (
        ("TB2", "B", "collapse_load", 1171),
        ("TA22", "A", "collapse_load", 1038),
        ("TA21", "A", "crippling_load", 421),
    ):
        found = _test_deck(Method.BEAM, model, 90, 100)[value]
        yield Comparison(test, f"{value.replace('_', ' ')}, kN", found, measured, measured, 0)


def elastic_tests() -> Iterator[Comparison]:
    for test, model, measured in (("VA12", "A", 3.56), ("VB12", "B", 6.83)):
        found = _test_deck(Method.FINITE_STRIP, model, 65, 300)["deflection"]
        yield within(test, "deflection, mm", found, measured, rel=0.15)


def dent_tests() -> Iterator[Comparison]:
    for test, model, force, deflection, dent in (("TA1", "A", 612, 56.4, 44.0), ("TB1", "B", 578, 62.6, 47.1)):
        found = _test_deck(Method.NONLINEAR, model, force, 100)
        yield within(test, "deflection, mm", found["deflection"], deflection, rel=0.15)
        yield within(test, "permanent set, mm", found["permanent_set"], dent, rel=0.15)


REFERENCES = (
    Reference(Method.YIELD_LINE, "Zhang 1994, tables 5.1 (recomputed, as it is misprinted) and 5.2", collapse_loads),
    Reference(Method.MEMBRANE, "Zhang 1994, tables 5.4 and 5.5", membrane_curves),
    Reference(Method.NAVIER, "Zhang 1994, table 4.1", first_yield),
    Reference(Method.BEAM, "Zhang 1994, full-scale tests; a design value may be low, but not high", stiffener_tests),
    Reference(Method.FINITE_STRIP, "Zhang 1994, full-scale elastic tests", elastic_tests),
    Reference(Method.NONLINEAR, "Zhang 1994, full-scale tests, modelled without hardening", dent_tests),
)
