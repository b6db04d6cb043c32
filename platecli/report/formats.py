"""Each output format as two functions: the text of one case, and the whole from those texts."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from platecli.core.names import Format
from platecli.core.results import CaseResult
from platecli.report.digest import Digest
from platecli.report.text import Screen


class Writer(NamedTuple):
    case: Callable[[CaseResult], str]
    whole: Callable[[Sequence[Digest]], Iterable[str]]


def writer(kind: Format, screen: Screen, *, many: bool) -> Writer:
    if kind is Format.JSON:
        from platecli.report.as_json import batch_json, case_json

        return Writer(case_json, batch_json)
    from platecli.report import summary, table

    if many:
        return Writer(partial(summary.case_in_batch, screen), partial(summary.batch_text, screen))
    return Writer(partial(table.case_text, screen=screen), lambda digests: [each.text for each in digests])
