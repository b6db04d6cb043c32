"""The validation suite's outcome: a table, JSON, or the manual's page."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from rich.console import RenderableType
from rich.text import Text

from platecli import __version__
from platecli.core.names import Format, Verdict
from platecli.report import markdown
from platecli.report.as_json import FORMAT, dumps
from platecli.report.table import listed, new_table, render, verdict_text
from platecli.report.text import Screen
from platecli.study.verify.comparison import Comparison
from platecli.study.verify.suite import Outcome, overall

_SHORT = 8  # a table of up to this many figures is shown whole
_COLUMNS = ("Case", "Quantity", "Computed", "Expected", "Off by", "Tolerance", "Verdict")
_PREFACE = """# Validation

Each method beside figures that it did not produce: printed tables, tests and other programs. `platecheck verify`
reruns them all on your machine, and `--details` prints every figure. This page is the output of
`platecheck verify --format markdown`. The methods' own pages say where each is known to miss.
"""


def validation(kind: Format, screen: Screen, outcomes: Sequence[Outcome]) -> Iterable[str]:
    if kind is Format.MARKDOWN:
        return _page(screen, outcomes)
    return [_json(outcomes) if kind is Format.JSON else render(_parts(screen, outcomes), screen)]


def _json(outcomes: Sequence[Outcome]) -> str:
    references = [
        each._asdict() | {"verdict": each.verdict, "comparisons": [c._asdict() | {"holds": c.holds} for c in each[2]]}
        for each in outcomes
    ]
    return (
        dumps({"format": FORMAT, "version": __version__, "verdict": overall(outcomes), "references": references}) + "\n"
    )


def _shown(screen: Screen, outcome: Outcome) -> list[Comparison]:
    """Of a long table, every miss, and for each quantity the figure that uses most of its tolerance."""
    if screen.details or len(outcome.comparisons) <= _SHORT:
        return list(outcome.comparisons)
    worst = {each.quantity: each for each in sorted(outcome.comparisons, key=lambda each: each.share)}
    return [each for each in outcome.comparisons if not each.holds or worst[each.quantity] is each]


def _caption(screen: Screen, outcome: Outcome) -> str:
    count = len(outcome.comparisons)
    return outcome.source + f"; the worst of {count} figures" * (len(_shown(screen, outcome)) < count)


def _cells(each: Comparison) -> list[str]:
    def percent(value: float, sign: str = "") -> str:
        return (
            f"{100 * value / abs(each.expected) + 0.0:{sign}.{2 if sign else 3}g} %"
            if each.expected
            else f"{value:{sign}.2g}"
        )

    tolerance = (
        percent(each.above) if each.below == each.above else f"-{percent(each.below)[:-2]}/+{percent(each.above)}"
    )
    miss = None if each.computed is None else round(each.computed - each.expected, 12)
    computed, off = ("-", "-") if miss is None else (f"{each.computed:.5g}", percent(miss, "+"))
    return [each.subject, each.quantity, computed, f"{each.expected:.5g}", off, tolerance]


def _verdict(each: Comparison) -> Verdict:
    return Verdict.PASS if each.holds else Verdict.FAIL


def _tally(outcomes: Sequence[Outcome]) -> str:
    figures = [each for outcome in outcomes for each in outcome.comparisons]
    return f"{sum(each.holds for each in figures)} of {len(figures)} figures hold, with platecheck {__version__}"


def _parts(screen: Screen, outcomes: Sequence[Outcome]) -> Iterator[RenderableType]:
    for outcome in outcomes:
        yield Text.assemble((outcome.method, "bold"), f": {_caption(screen, outcome)}")
        table = new_table(screen, "Case, quantity", *_COLUMNS[2:], right=range(1, 5))
        for column in table.columns[1:]:
            column.no_wrap = True
        for each in _shown(screen, outcome):
            subject, quantity, *numbers = _cells(each)
            table.add_row(Text(f"{subject}: {quantity}"), *numbers, verdict_text(_verdict(each)))
        yield from (table, *listed("", [each.message for each in outcome.errors]), Text())
    yield Text.assemble(verdict_text(overall(outcomes)), f"  {_tally(outcomes)}")


def _page(screen: Screen, outcomes: Sequence[Outcome]) -> Iterator[str]:
    yield f"{_PREFACE}\n**{overall(outcomes).upper()}**: {_tally(outcomes)}.\n"
    for method, group in groupby(outcomes, key=lambda each: each.method):
        yield f"\n## `{method}`\n"
        for outcome in group:
            notes = [_caption(screen, outcome), *(each.message for each in outcome.errors)]
            yield f"\n{markdown.escaped('. '.join(notes))}.\n\n"
            rows = ([*_cells(each), _verdict(each)] for each in _shown(screen, outcome))
            yield from markdown.table(_COLUMNS, rows, range(2, 6))
