"""Cases that ship with figures from elsewhere under `[meta]`: each is [expected, tolerance below, tolerance above]."""

from collections.abc import Iterator
from functools import partial

from platecli.case.reader import build_case
from platecli.case.source import Source, read_source
from platecli.checks.dispatch import check_case
from platecli.core.names import Method
from platecli.core.results import CaseResult
from platecli.study.verify.comparison import REFERENCES, Comparison, Reference


def case_references() -> Iterator[Reference]:
    for source in map(read_source, sorted((REFERENCES / "cases").glob("*.toml"))):
        meta = source.tables["meta"]
        yield Reference(
            Method(next(iter(meta["expected"])).partition(".")[0]), meta["origin"], partial(_compare, source)
        )


def _compare(source: Source) -> Iterator[Comparison]:
    result = check_case(build_case(source, {}))
    for address, figures in source.tables["meta"]["expected"].items():
        yield Comparison(result.title or result.name, *_look_up(result, address), *figures)


def _look_up(result: CaseResult, address: str) -> tuple[str, float | None]:
    """`method.value` or `method.probes.index.field`, in words and as a number."""
    method, name, *probe = address.split(".")
    analysis = next((each for each in result.analyses if each.method == method), None)
    if analysis is None:
        return address, None
    own = f"{method}: " * (len({each.method for each in result.analyses}) > 1)
    if probe:
        words = f"{own}{probe[1].replace('_', ' ')}, {'mm' if probe[1] == 'deflection' else 'MPa'}"
        return words, getattr(analysis.probes[int(probe[0])], probe[1])
    words = name if name.startswith("D_") else name.replace("_", " ")
    return f"{own}{words}, {analysis.units.get(name, '')}".removesuffix(", "), analysis.values.get(name)
