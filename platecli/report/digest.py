"""What a batch keeps of each case: a one-line summary, and its text in the chosen format."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from platecli.core.names import ExitCode, Verdict
from platecli.core.results import CaseResult, worst_verdict
from platecli.report.text import headline


class Digest(NamedTuple):
    label: str
    verdict: Verdict
    utilisation: float | None
    headline: str
    exit_code: ExitCode
    text: str


def digest(render: Callable[[CaseResult], str], result: CaseResult) -> Digest:
    return Digest(result.file, result.verdict, result.utilisation, headline(result), result.exit_code, render(result))


def overall(digests: Sequence[Digest]) -> Verdict:
    return worst_verdict(each.verdict for each in digests)


def exit_code(digests: Sequence[Digest]) -> ExitCode:
    return max((each.exit_code for each in digests), default=ExitCode.UNDECIDED)


def tally(digests: Sequence[Digest]) -> str:
    counts = Counter(each.verdict for each in digests)
    parts = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])
    return f"{len(digests)} case{'s' * (len(digests) != 1)}: {parts}"
