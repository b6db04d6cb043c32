"""Cases that ship with figures from elsewhere under `[meta]`, and what platecheck makes of them."""

from pathlib import Path
from typing import NamedTuple

from platecli.case.reader import build_case
from platecli.case.source import read_source
from platecli.checks.dispatch import check_case
from platecli.core.results import CaseResult

REFERENCES = Path(__file__).with_name("references")


class Comparison(NamedTuple):
    subject: str
    quantity: str
    computed: float | None
    low: float
    high: float
    source: str

    @property
    def holds(self) -> bool:
        return self.computed is not None and self.low <= self.computed <= self.high


def reference_cases() -> list[Path]:
    return sorted((REFERENCES / "cases").glob("*.toml"))


def compare_case(path: Path) -> list[Comparison]:
    source = read_source(path)
    meta, result = source.tables["meta"], check_case(build_case(source, {}))
    return [
        Comparison(path.stem, address, _look_up(result, address), low, high, meta["origin"])
        for address, (low, high) in meta["expected"].items()
    ]


def _look_up(result: CaseResult, address: str) -> float | None:
    """`method.value` or `method.probes.index.field`."""
    method, name, *probe = address.split(".")
    analysis = next((each for each in result.analyses if each.method == method), None)
    if analysis is None:
        return None
    return getattr(analysis.probes[int(probe[0])], probe[1]) if probe else analysis.values.get(name)
