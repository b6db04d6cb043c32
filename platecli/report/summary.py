"""A run on a terminal. A batch has one line a case, written by hand, as Rich takes a millisecond a row."""

from collections.abc import Iterator, Sequence

from platecli.core.names import Verdict
from platecli.report.digest import Digest, overall, tally, warnings_of
from platecli.report.matrix import Matrix, matrix_text
from platecli.report.rating import renewal
from platecli.report.table import case_text, listed, rating_lines, render
from platecli.report.text import Screen, defused, one_line, printable, ratio
from platecli.study.batch import Checked

_COLOURS = {Verdict.PASS: 32, Verdict.FAIL: 31, Verdict.ERROR: 31, Verdict.UNCHECKED: 33}


def of_case(screen: Screen, checked: Checked) -> str:
    """One case's text. A batch has errors in full, and the whole table only with the details."""
    result = checked.result
    if screen.cases == 1:
        return case_text(result, screen)
    if result.errors:
        return "".join(defused(printable(error.located(one_line(result.file)))) + "\n" for error in result.errors)
    return case_text(result, screen) + "\n" if screen.details else ""


def of_batch(screen: Screen, batch: Sequence[Digest]) -> Iterator[str]:
    if screen.cases == 1:
        yield batch[0].text
        return
    if (matrix := Matrix.of(batch)).rows:
        yield from (*preamble(batch), *matrix_text(screen, matrix), *ending(screen, batch))
        return
    width = min(max(len(digest.label) for digest in batch), screen.width // 2)
    yield from preamble(batch)
    yield f"{'Verdict':9} {'Util.':>5}  {'Case':{width}}  Governed by\n"
    for digest in batch:
        label = one_line(digest.label).ljust(width)
        verdict = coloured(digest.verdict, screen, 9)
        yield defused(f"{verdict} {ratio(digest.utilisation):>5}  {label}  {cause(digest)}\n")
        if digest.rating:
            yield from (f"{'':17}{defused(one_line(line))}\n" for line in rating_lines(screen, digest.rating))
        if digest.renewal:
            yield f"{'':17}{renewal(digest.renewal, screen.units)}\n"
    yield from ending(screen, batch)


def preamble(batch: Sequence[Digest]) -> list[str]:
    texts = list(dict.fromkeys(digest.text for digest in batch if digest.text))
    return texts + (["\n"] if texts else [])


def cause(case: Digest) -> str:
    return "see above" if case.verdict is Verdict.ERROR else one_line(case.headline)


def ending(screen: Screen, batch: Sequence[Digest]) -> Iterator[str]:
    yield render(listed("Warnings", [] if screen.details else warnings_of(batch), "bold yellow"), screen)
    yield f"\n{coloured(overall(batch), screen)}  {tally(batch)}\n"


def coloured(verdict: Verdict, screen: Screen, width: int = 0) -> str:
    text = verdict.upper().ljust(width)
    return f"\x1b[1;{_COLOURS[verdict]}m{text}\x1b[0m" if screen.colour else text
