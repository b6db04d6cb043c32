"""The tables and full-scale tests of L. Zhang (1994)."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from platecli.core.deck import Material
from platecli.core.loads import GlobalStress, Patch
from platecli.core.names import CheckId, Method
from platecli.solvers import navier
from platecli.solvers.membrane import published_load
from platecli.solvers.yield_line import mechanism
from platecli.study.verify.comparison import (
    Comparison,
    KnownMiss,
    Reference,
    Tolerance,
    Unsafe,
    either_side,
    printed_digits,
    table,
)
from platecli.study.verify.runs import Tables, check_in, result_by, upper_bound_by, upper_bound_of, values_by

_TRAPEZOID = {"type": "trapezoid", "height": 275, "thickness": 6.4, "top_width": 300, "bottom_width": 200}
_MODELS: dict[str, dict[str, Any]] = {
    "A": _TRAPEZOID | {"spacing": 775, "material": {"yield_strength": 312, "youngs_modulus": 197700}},
    "B": {"profile": "HP 280x12", "spacing": 695, "material": {"yield_strength": 427, "youngs_modulus": 204800}},
}
LOAD_ACCURACY = 0.01
LOAD_REASON = "the 1 % to which the load was measured (the thesis states no scatter)"
_STRIP_CONVERGENCE = 0.015
_MEMBRANE_MOST = 0.015
TOO_SHALLOW = (
    "too shallow. Welding stresses add under 2 %; the rest is probably the real print, a rubber-shod steel disc, "
    "which presses hardest in its middle"
)


def _wheel(force: float, length: float, width: float, **keys: float) -> list[dict[str, object]]:
    return [
        {"type": "wheel", "force": force, "print_length": length, "print_width": width, "direction": "along", **keys}
    ]


def deck_tables(model: str, force: float, print_width: float, *, placed: bool = True, **keys: Any) -> dict[str, Any]:
    """One of the two test decks. A wheel that is `placed` stands in mid-field, and `keys` are added to that load."""
    width = 5 * _MODELS[model]["spacing"]
    place = {"x": 1200, "y": width / 2} if placed else {}
    return {
        "material": {"yield_strength": 301, "youngs_modulus": 201950},
        "plate": {"thickness": 12.4, "length": 2400, "width": width, "edges": {"ends": "continuous"}},
        "girders": {"rigid": True},
        "stiffeners": _MODELS[model],
        "loads": _wheel(force, 200, print_width, **place, **keys),
    }


def collapse_loads() -> Iterator[Comparison]:
    for row in table("zhang_collapse"):
        a = row["a_over_b"]
        u = row["u_over_b"]
        v = row["v_over_b"]
        load = mechanism(1, max(u, 1e-9), max(v, 1e-9), u / a, clamped=row["edges"] == "clamped").load
        subject = f"a/b {a:g}, u/b {u:g}, v/b {v:g}"
        printed = row["P_over_M0_equation"]
        yield Comparison(subject, f"P/M0, {row['edges']}", load, printed, printed_digits(1e-3), Unsafe.ABOVE)


def membrane_curves() -> Iterator[Comparison]:
    """Both the load and the set at which it is read are printed to 0.01."""
    rounding = printed_digits(0.01)
    for index, row in enumerate(table("zhang_membrane"), 1):
        sizes = row["b"], row["u"], row["v"], row["u"] / row["a"]
        pinned_load = mechanism(*sizes, clamped=False).load
        for edges in ("pinned", "clamped"):
            dent = mechanism(*sizes, clamped=edges == "clamped")
            ratio = published_load(dent, row["set_over_t"]) / pinned_load
            from_set = published_load(dent, row["set_over_t"] + 0.005) / pinned_load - ratio
            from_set = min(from_set, _MEMBRANE_MOST - rounding.above)
            tolerance = rounding.plus(from_set, f"what rounding the set does to the load; at most {_MEMBRANE_MOST}")
            yield Comparison(f"row {index}", f"P/PT, {edges}", ratio, row[f"{edges}_over_PT"], tolerance, Unsafe.ABOVE)


def first_yield() -> Iterator[Comparison]:
    cause = "unexplained; with more terms the smallest print stays one unit off the table's last digit"
    known_misses = {23.51: KnownMiss(23.5237, cause)}
    for row in table("zhang_navier"):
        tables = {
            "material": {"yield_strength": row["fy"], "youngs_modulus": 210000},
            "plate": {"thickness": row["t"], "length": row["a"], "width": row["b"]},
            "loads": _wheel(10, row["u"], row["v"]),
        }
        values = values_by(Method.NAVIER, tables)
        subject = "{a:g} x {b:g}, print {u:g} x {v:g}".format(**row)
        printed = row["first_yield_kN"]
        tolerance = printed_digits(0.01).plus(_truncation(row), "our change with four times the terms each way")
        load = values["first_yield_load"]
        figure = Comparison(
            subject, "first yield, kN", load, printed, tolerance, Unsafe.ABOVE, known_misses.get(printed)
        )
        at_first_yield = tables | {"loads": _wheel(printed, row["u"], row["v"])}
        yield figure.bounded(partial(upper_bound_by, Method.NAVIER, at_first_yield, CheckId.PLATE_STRESS))
        deflection = values["first_yield_deflection"]
        yield Comparison(subject, "deflection, mm", deflection, row["deflection"], printed_digits(0.01), Unsafe.BELOW)


def _truncation(row: Mapping[str, float]) -> float:
    """How much a longer series changes the load at first yield, in kN."""
    steel = Material(row["fy"], 210000)
    kilonewton = Patch.centred(row["a"] / 2, row["b"] / 2, row["u"], row["v"], 1000)

    def load(resolution: float) -> float:
        solution = navier.solve(row["a"], row["b"], row["t"], steel, [kilonewton], resolution)
        return row["fy"] / solution.peak_stress(GlobalStress()).value

    return abs(load(navier.HALF_WAVES_PER_PRINT) - load(4 * navier.HALF_WAVES_PER_PRINT))


def stiffener_tests() -> Iterator[Comparison]:
    """The beam with the wheel at its worst. A design value must never lie above what the test carried."""
    mechanism_only = "the mechanism has no hardening and no membrane action, and shear lag over the supports"
    slender = "the rib's slender walls are allowed only first yield over the supports"
    least_formula = "the design value is the least of the published formulas"
    for test, model, value, measured, known_miss in (
        ("TB2", "B", "collapse_load", 1171, KnownMiss(1056.2, mechanism_only)),
        ("TA22", "A", "collapse_load", 1038, KnownMiss(772.1, slender)),
        ("TA21", "A", "crippling_load", 421, KnownMiss(319.94, least_formula)),
    ):
        capacity = values_by(Method.BEAM, deck_tables(model, 90, 100, placed=False))[value]
        tolerance = Tolerance(LOAD_ACCURACY * measured, 0, f"below, {LOAD_REASON}; above, none for a design value")
        yield Comparison(
            test, f"{value.replace('_', ' ')}, kN", capacity, measured, tolerance, Unsafe.ABOVE, known_miss
        )


def elastic_tests() -> Iterator[Comparison]:
    membrane = "linear theory leaves out the membrane action of a plate that deflects by half its thickness"
    for test, model, measured, known_miss in (
        ("VA12", "A", 3.56, None),
        ("VB12", "B", 6.83, KnownMiss(7.6962, membrane)),
    ):
        deflection = values_by(Method.FINITE_STRIP, deck_tables(model, 65, 300))["deflection"]
        tolerance = either_side(LOAD_ACCURACY * measured, LOAD_REASON)
        tolerance = tolerance.plus(_STRIP_CONVERGENCE * measured, "the 1.5 % at which refinement stops")
        yield Comparison(test, "deflection, mm", deflection, measured, tolerance, Unsafe.BELOW, known_miss)


def dent_test(subject: str, tables: Tables, figures: Mapping[str, tuple[float, KnownMiss]]) -> Iterator[Comparison]:
    """A measured `deflection` or `permanent_set`, or both, in mm. Each is also the limit of its check."""
    limits = {name: f"{measured} mm" for name, (measured, _) in figures.items()}
    result = result_by(Method.NONLINEAR, {**tables, "criteria": limits})
    for name, (measured, known_miss) in figures.items():
        check_id = CheckId.DEFLECTION if name == "deflection" else CheckId.PERMANENT_SET
        yield Comparison(
            subject,
            f"{name.replace('_', ' ')}, mm",
            result.analyses[0].values[name],
            measured,
            either_side(LOAD_ACCURACY * measured, LOAD_REASON),
            Unsafe.BELOW,
            known_miss,
            upper_bound_of(check_in(result, Method.NONLINEAR, check_id)),
        )


def dent_tests() -> Iterator[Comparison]:
    for test, model, force, figures in (  # measured and recorded, in mm
        ("TA1", "A", 612, {"deflection": (56.4, 49.16), "permanent_set": (44.0, 39.322)}),
        ("TB1", "B", 578, {"deflection": (62.6, 57.176), "permanent_set": (47.1, 44.053)}),
    ):
        misses = {name: (measured, KnownMiss(recorded, TOO_SHALLOW)) for name, (measured, recorded) in figures.items()}
        yield from dent_test(test, deck_tables(model, force, 100), misses)


REFERENCES = (
    Reference(Method.YIELD_LINE, "Zhang 1994, tables 5.1 (recomputed, as it is misprinted) and 5.2", collapse_loads),
    Reference(Method.MEMBRANE, "Zhang 1994, tables 5.4 and 5.5", membrane_curves),
    Reference(Method.NAVIER, "Zhang 1994, table 4.1", first_yield),
    Reference(Method.BEAM, "Zhang 1994, full-scale tests; a design value may be low, but not high", stiffener_tests),
    Reference(Method.FINITE_STRIP, "Zhang 1994, full-scale elastic tests", elastic_tests),
    Reference(Method.NONLINEAR, "Zhang 1994, full-scale tests, modelled without hardening", dent_tests),
)
