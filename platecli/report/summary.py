"""A batch on a terminal: one line a case. Written by hand, as Rich takes a millisecond a row."""

from collections.abc import Iterator, Sequence

from platecli.core.names import Verdict
from platecli.core.results import CaseResult
from platecli.report.digest import Digest, overall, tally
from platecli.report.table import case_text
from platecli.report.text import Screen, one_line, ratio

_COLOURS = {Verdict.PASS: 32, Verdict.FAIL: 31, Verdict.ERROR: 31, Verdict.UNCHECKED: 33}


def case_in_batch(screen: Screen, result: CaseResult) -> str:
    """Errors in full; the whole table only with the details."""
    return case_text(result, screen) + "\n" if result.errors or screen.details else ""


def batch_text(screen: Screen, digests: Sequence[Digest]) -> Iterator[str]:
    yield from (each.text for each in digests)
    width = min(max(len(each.label) for each in digests), screen.width // 2)
    yield f"{'Verdict':9} {'Util.':>5}  {'Case':{width}}  Governed by\n"
    for each in digests:
        cause = "see above" if each.verdict is Verdict.ERROR else one_line(each.headline)
        label = one_line(each.label).ljust(width)
        yield f"{_verdict(each.verdict, screen, 9)} {ratio(each.utilisation):>5}  {label}  {cause}\n"
    yield f"\n{_verdict(overall(digests), screen, 0)}  {tally(digests)}\n"


def _verdict(verdict: Verdict, screen: Screen, width: int) -> str:
    text = verdict.upper().ljust(width)
    return f"\x1b[1;{_COLOURS[verdict]}m{text}\x1b[0m" if screen.colour else text
