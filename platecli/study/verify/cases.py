"""Cases that ship with figures from elsewhere.

`[meta.expected]` holds [figure, tolerance below, tolerance above] for each result. The reason for a tolerance is in
`[meta.reasons]`, or else it is `meta.reason`. `[meta.known_misses]` holds a recorded figure and its cause.
"""

from collections.abc import Iterator
from functools import partial

from platecli.case.reader import build_case
from platecli.case.source import Source, read_source
from platecli.checks.dispatch import check_case
from platecli.core.names import CheckId, Method
from platecli.core.results import CaseResult
from platecli.study.verify.comparison import REFERENCES, Comparison, KnownMiss, Reference, Tolerance, Unsafe
from platecli.study.verify.runs import check_in, upper_bound_against, upper_bound_by

_SETS = "permanent_set", "rolling_set"
_UNSAFE = {  # by how the name of a value, a series or a probe's field begins
    Unsafe.BELOW: ("deflection", "set_by_pass", *_SETS, "sx", "sy", "most"),
    Unsafe.ABOVE: ("load_factor", "D_", "spring_stiffness"),
}


def case_references() -> Iterator[Reference]:
    """A reference for each file, under the method of its first figure."""
    for source in map(read_source, sorted((REFERENCES / "cases").glob("*.toml"))):
        meta = source.tables["meta"]
        first_address = next(iter(meta["expected"]))
        yield Reference(Method(first_address.partition(".")[0]), meta["origin"], partial(_compare, source))


def _compare(source: Source) -> Iterator[Comparison]:
    result = check_case(build_case(source, {}))
    meta = source.tables["meta"]
    for address, (expected, below, above) in meta["expected"].items():
        quantity, computed = look_up(result, address)
        tolerance = Tolerance(below, above, meta.get("reasons", {}).get(address) or meta["reason"])
        miss = meta.get("known_misses", {}).get(address)
        known_miss = KnownMiss(**miss) if miss else None
        subject = result.title or result.name
        figure = Comparison(subject, quantity, computed, expected, tolerance, _unsafe_side(address), known_miss)
        yield figure.bounded(partial(_upper_bound, source, result, address, expected))


def _name_in(address: str) -> str:
    """The name of the value, the series or the probe's field."""
    _, name, *within = address.split(".")
    return within[-1] if name in ("probes", "reactions") else name


def _unsafe_side(address: str) -> Unsafe:
    """The unsafe side of a figure; either side, for a kind of figure that is not listed."""
    name = _name_in(address)
    return next((side for side, beginnings in _UNSAFE.items() if name.startswith(beginnings)), Unsafe.EITHER)


def _upper_bound(source: Source, result: CaseResult, address: str, expected: float) -> float | None:
    """The upper bound with the expected figure as the limit. A plate stress goes by the check of the highest one."""
    method = Method(address.partition(".")[0])
    name = _name_in(address)
    if name in _SETS:
        return upper_bound_by(method, source.tables, CheckId.PERMANENT_SET, permanent_set=expected)
    if name == "deflection":
        return upper_bound_by(method, source.tables, CheckId.DEFLECTION, deflection=expected)
    if name.endswith(("_top", "_bottom")):
        return upper_bound_against(check_in(result, method, CheckId.PLATE_STRESS), expected)
    return None


def look_up(result: CaseResult, address: str) -> tuple[str, float | None]:
    """A result in words and as a number.

    Its address is `method.value`, `method.series.x`, `method.probes.index.field` or `method.reactions.index.most`.
    """
    method, name, *within = address.split(".")
    analysis = next((analysis for analysis in result.analyses if analysis.method == method), None)
    if analysis is None:
        return address, None
    prefix = f"{method}: " if len({other.method for other in result.analyses}) > 1 else ""
    if name == "probes":
        index, field = within
        words = f"{prefix}{field.replace('_', ' ')}, {'mm' if field == 'deflection' else 'MPa'}"
        return words, getattr(analysis.probes[int(index)], field)
    if name == "reactions":
        reaction = result.reactions[int(within[0])]
        return f"{prefix}reaction at x {reaction.x:g}, y {reaction.y:g}, kN", reaction.most
    if within:
        series = analysis.series.get(name)
        if series is None:
            return address, None
        x = float(".".join(within))
        return f"{prefix}{series.x_label} {x:g}: {series.y_label}", dict(zip(series.x, series.y, strict=True)).get(x)
    words = name if name.startswith("D_") else name.replace("_", " ")
    return f"{prefix}{words}, {analysis.units.get(name, '')}".removesuffix(", "), analysis.values.get(name)
