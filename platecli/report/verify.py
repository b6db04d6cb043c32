"""The validation suite's outcome: a table, JSON, or the manual's page."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from rich.console import RenderableType
from rich.text import Text

from platecli import __version__
from platecli.core.names import Format, Verdict
from platecli.report import markdown
from platecli.report.as_json import FORMAT, dumps
from platecli.report.table import listed, new_table, render, verdict_text
from platecli.report.text import Screen
from platecli.study.verify.comparison import WORSENING, Comparison, Status
from platecli.study.verify.suite import Outcome, overall

_SHORT = 24  # a table of up to this many figures is shown whole
_COLUMNS = ("Case", "Quantity", "Computed", "Expected", "Off by", "Tolerance", "Verdict")
_MISS = "MISS"
_PREFACE = f"""# Validation

Each method beside figures that it did not produce: printed tables, tests and other programs. `platecheck verify`
reruns them all on your machine, and `--details` prints every figure. This page is the output of
`platecheck verify --format markdown`.

Every tolerance has a reason, which stands under its table. A figure that is known to lie outside its tolerance is a
**known miss**, listed apart with its cause. It fails the command only if the miss changes sign, or grows by more than
{100 * WORSENING:g} % of its recorded size.
"""


class _Listing(NamedTuple):
    """One table, and the notes under it."""

    caption: str
    figures: list[Comparison]
    notes: list[str]


def validation(kind: Format, screen: Screen, outcomes: Sequence[Outcome]) -> Iterable[str]:
    """The whole output of `verify` in one format."""
    if kind is Format.MARKDOWN:
        return _page(screen, outcomes)
    return [_json(outcomes) if kind is Format.JSON else render(_parts(screen, outcomes), screen)]


def _json(outcomes: Sequence[Outcome]) -> str:
    counts = _counts(outcomes)
    document = {
        "format": FORMAT,
        "version": __version__,
        "verdict": overall(outcomes),
        "counts": {status: counts[status] for status in Status},
        "references": [
            outcome._asdict() | {"verdict": outcome.verdict, "comparisons": list(map(_fields, outcome.comparisons))}
            for outcome in outcomes
        ],
    }
    return dumps(document) + "\n"


def _fields(figure: Comparison) -> dict[str, object]:
    return {
        "subject": figure.subject,
        "quantity": figure.quantity,
        "computed": figure.computed,
        "expected": figure.expected,
        "below": figure.tolerance.below,
        "above": figure.tolerance.above,
        "reason": figure.tolerance.reason,
        "holds": figure.holds,
        "status": figure.status,
        "known_miss": None if figure.holds else figure.known_miss,
    }


def _listings(screen: Screen, outcome: Outcome) -> Iterator[_Listing]:
    """The figures that hold or fail, and then the known misses."""
    misses = [figure for figure in outcome.comparisons if figure.status is Status.KNOWN_MISS]
    others = [figure for figure in outcome.comparisons if figure.status is not Status.KNOWN_MISS]
    for caption, figures in ((outcome.source, others), (f"Known misses against {outcome.source}", misses)):
        if figures:
            shown = _shown(screen, figures)
            if len(shown) < len(figures):
                caption += f"; the worst of {len(figures)} figures"
            yield _Listing(caption, shown, list(_notes(figures)))
    if outcome.errors:
        yield _Listing(outcome.source, [], [error.message for error in outcome.errors])


def _shown(screen: Screen, figures: list[Comparison]) -> list[Comparison]:
    """Of a long table, every failure, and for each quantity the figure that uses most of its tolerance."""
    if screen.details or len(figures) <= _SHORT:
        return figures
    worst = {figure.quantity: figure for figure in sorted(figures, key=lambda figure: figure.share)}
    return [figure for figure in figures if figure.status is Status.FAILS or worst[figure.quantity] is figure]


def _notes(figures: Sequence[Comparison]) -> Iterator[str]:
    """Each reason for a tolerance and each cause of a miss, once; with its figures, unless it is for all."""
    reasons: dict[str, list[Comparison]] = {}
    causes: dict[str, list[Comparison]] = {}
    for figure in figures:
        reasons.setdefault(figure.tolerance.reason, []).append(figure)
        if figure.known_miss and not figure.holds:
            cause = figure.known_miss.cause
            if figure.status is Status.FAILS:
                cause += f". That explains only the recorded {figure.known_miss.recorded:.5g}"
            causes.setdefault(cause, []).append(figure)
    for title, groups in (("Tolerance", reasons), ("Cause", causes)):
        for text, members in groups.items():
            scope = "" if len(members) == len(figures) else f" ({_named(members, figures)})"
            yield f"{title}{scope}: {text}."


def _named(members: Sequence[Comparison], figures: Sequence[Comparison]) -> str:
    """Some of a table's figures: by their quantities if that tells them from the rest, or else by their cases."""
    quantities = dict.fromkeys(figure.quantity for figure in members)
    if sum(figure.quantity in quantities for figure in figures) == len(members):
        return "; ".join(quantities)
    return "; ".join(dict.fromkeys(figure.subject for figure in members))


def _cells(figure: Comparison) -> list[str]:
    def percent(value: float, style: str = ".3g") -> str:
        if not figure.expected:
            return f"{value:{style}}"
        return f"{100 * value / abs(figure.expected) + 0.0:{style}} %"

    below, above, _ = figure.tolerance
    tolerance = percent(above) if below == above else f"-{percent(below).removesuffix(' %')}/+{percent(above)}"
    computed = off_by = "-"
    if figure.computed is not None:
        computed = f"{figure.computed:.5g}"
        off_by = percent(round(figure.computed - figure.expected, 12), "+.2g")
    return [figure.subject, figure.quantity, computed, f"{figure.expected:.5g}", off_by, tolerance]


def _verdict(figure: Comparison) -> Verdict | None:
    """None for a known miss."""
    return {Status.HOLDS: Verdict.PASS, Status.FAILS: Verdict.FAIL}.get(figure.status)


def _counts(outcomes: Sequence[Outcome]) -> Counter[Status]:
    return Counter(figure.status for outcome in outcomes for figure in outcome.comparisons)


def _tally(outcomes: Sequence[Outcome]) -> str:
    counts = _counts(outcomes)
    parts = [f"{counts[Status.HOLDS]} of {counts.total()} figures hold"]
    if misses := counts[Status.KNOWN_MISS]:
        parts.append("1 is a known miss" if misses == 1 else f"{misses} are known misses")
    if failures := counts[Status.FAILS]:
        parts.append("1 fails" if failures == 1 else f"{failures} fail")
    return ", ".join([*parts, f"with platecheck {__version__}"])


def _parts(screen: Screen, outcomes: Sequence[Outcome]) -> Iterator[RenderableType]:
    for outcome in outcomes:
        for listing in _listings(screen, outcome):
            yield Text.assemble((outcome.method, "bold"), f": {listing.caption}")
            if listing.figures:
                yield _table(screen, listing.figures)
            yield from listed("", listing.notes)
            yield Text()
    yield Text.assemble(verdict_text(overall(outcomes)), f"  {_tally(outcomes)}")


def _table(screen: Screen, figures: Sequence[Comparison]) -> RenderableType:
    table = new_table(screen, "Case, quantity", *_COLUMNS[2:], right=range(1, 5))
    for column in table.columns[1:]:
        column.no_wrap = True
    for figure in figures:
        subject, quantity, *numbers = _cells(figure)
        verdict = _verdict(figure)
        label = verdict_text(verdict) if verdict else Text(_MISS, "bold yellow")
        table.add_row(Text(f"{subject}: {quantity}"), *numbers, label)
    return table


def _page(screen: Screen, outcomes: Sequence[Outcome]) -> Iterator[str]:
    yield f"{_PREFACE}\n**{overall(outcomes).upper()}**: {_tally(outcomes)}.\n"
    for method, group in groupby(outcomes, key=lambda outcome: outcome.method):
        yield f"\n## `{method}`\n"
        for listing in (listing for outcome in group for listing in _listings(screen, outcome)):
            yield f"\n{markdown.escaped(listing.caption)}.\n\n"
            if listing.figures:
                rows = ([*_cells(figure), _verdict(figure) or _MISS] for figure in listing.figures)
                yield from markdown.table(_COLUMNS, rows, range(2, 6))
                yield "\n"
            yield from (f"- {markdown.escaped(note)}\n" for note in listing.notes)
