"""The validation suite's outcome: a table, JSON, or the manual's page."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from rich.console import RenderableType
from rich.text import Text

from platecli import __version__
from platecli.core.names import Format, Verdict
from platecli.report import markdown
from platecli.report.as_json import document
from platecli.report.table import listed, new_table, render, verdict_text
from platecli.report.text import Screen
from platecli.study.verify.comparison import WORSENING, Comparison, Miss, Status
from platecli.study.verify.suite import Outcome, overall

_SHORT = 24  # a table of up to this many figures is shown whole
_COLUMNS = ("Case", "Quantity", "Computed", "Expected", "Off by", "Tolerance", "Verdict")
_MISS_LABELS = {Miss.SAFE_SIDE: "SAFE", Miss.COVERED: "COVERED", Miss.PRINT_UNKNOWN: "UNKNOWN", Miss.UNSAFE: "UNSAFE"}
_MEANINGS = {
    Miss.SAFE_SIDE: "the miss is on the safe side",
    Miss.COVERED: "the estimate errs on the unsafe side, but the check's upper bound covers the reference",
    Miss.PRINT_UNKNOWN: "on the unsafe side and outside the bounds, but the test's print had to be assumed",
    Miss.UNSAFE: "on the unsafe side and outside the bounds, so platecheck can pass a deck that the reference fails",
}
_CAPTIONS = {Status.KNOWN_MISS: "Known misses against", Status.UNSAFE_MISS: "Unsafe misses against"}
_KEY = "".join(f"| {_MISS_LABELS[miss]} | {meaning} |\n" for miss, meaning in _MEANINGS.items())
_PREFACE = f"""# Validation

Each method beside figures that it did not produce: printed tables, tests and other programs. `platecheck verify`
reruns them all on your machine, and `--details` prints every figure. This page is the output of
`platecheck verify --format markdown`.

Every tolerance has a reason, which stands under its table. A figure outside its tolerance is one of these:

| Verdict | Meaning |
|---|---|
{_KEY}
An **unsafe miss**, the last of these, always fails the command. Any other fails it too, unless it is a **known miss**:
one that is listed with its cause, has kept its sign, and has grown by at most {100 * WORSENING:g} % of its record.

The "bound" beside a verdict is the check's upper bound on the utilisation, where the reference's is exactly 1.
From 1 up, the check passes nothing that the reference fails.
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
    known_misses = _known_misses(outcomes)
    fields = {
        "verdict": overall(outcomes),
        "counts": {status: counts[status] for status in Status},
        "known_misses": {miss: known_misses[miss] for miss in Miss if miss is not Miss.UNSAFE},
        "references": [
            outcome._asdict() | {"verdict": outcome.verdict, "comparisons": list(map(_fields, outcome.comparisons))}
            for outcome in outcomes
        ],
    }
    return document(fields)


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
        "unsafe_side": figure.unsafe,
        "miss": figure.miss,
        "upper_bound": figure.upper_bound if figure.upper_bound != math.inf else None,
        "known_miss": None if figure.holds else figure.known_miss,
    }


def _listings(screen: Screen, outcome: Outcome) -> Iterator[_Listing]:
    """The figures that hold or fail, then the known misses, and then the unsafe ones."""
    groups = {outcome.source: [figure for figure in outcome.comparisons if figure.status not in _CAPTIONS]}
    for status, words in _CAPTIONS.items():
        groups[f"{words} {outcome.source}"] = [figure for figure in outcome.comparisons if figure.status is status]
    for caption, figures in groups.items():
        if figures:
            shown = _shown(screen, figures)
            if len(shown) < len(figures):
                caption += f"; the worst of {len(figures)} figures"
            yield _Listing(caption, shown, list(_notes(figures)))
    if outcome.errors:
        yield _Listing(outcome.source, [], [error.message for error in outcome.errors])


def _shown(screen: Screen, figures: list[Comparison]) -> list[Comparison]:
    """Of a long table, every miss, and for each quantity the figure that uses most of its tolerance."""
    if screen.details or len(figures) <= _SHORT:
        return figures
    worst = {figure.quantity: figure for figure in sorted(figures, key=lambda figure: figure.share)}
    return [figure for figure in figures if not figure.holds or worst[figure.quantity] is figure]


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
    for miss in dict.fromkeys(figure.miss for figure in figures if figure.status in _CAPTIONS):
        if miss and miss is not Miss.SAFE_SIDE:
            yield f"{_MISS_LABELS[miss]}: {_MEANINGS[miss]}."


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


def _verdict(figure: Comparison) -> Text:
    """A miss on the unsafe side is shown with the check's upper bound."""
    if figure.miss is None or figure.status is Status.FAILS:
        return verdict_text(Verdict.PASS if figure.holds else Verdict.FAIL)
    label = Text(_MISS_LABELS[figure.miss], "bold red" if figure.miss is Miss.UNSAFE else "bold yellow")
    if figure.miss is Miss.SAFE_SIDE or figure.upper_bound is None:
        return label
    bound = "passes nothing" if math.isinf(figure.upper_bound) else f"bound {figure.upper_bound:.3f}"
    return Text.assemble(label, f", {bound}")


def _counts(outcomes: Sequence[Outcome]) -> Counter[Status]:
    return Counter(figure.status for outcome in outcomes for figure in outcome.comparisons)


def _known_misses(outcomes: Sequence[Outcome]) -> Counter[Miss | None]:
    figures = (figure for outcome in outcomes for figure in outcome.comparisons)
    return Counter(figure.miss for figure in figures if figure.status is Status.KNOWN_MISS)


def _tally(outcomes: Sequence[Outcome]) -> str:
    counts = _counts(outcomes)
    parts = [f"{counts[Status.HOLDS]} of {counts.total()} figures hold"]
    if misses := counts[Status.KNOWN_MISS]:
        kinds = _known_misses(outcomes)
        by_kind = ", ".join(f"{kinds[miss]} {miss}" for miss in Miss if kinds[miss])
        parts.append(f"1 is a known miss ({by_kind})" if misses == 1 else f"{misses} are known misses ({by_kind})")
    unsafe = counts[Status.UNSAFE_MISS]
    parts.append({0: "none is an unsafe miss", 1: "1 is an unsafe miss"}.get(unsafe, f"{unsafe} are unsafe misses"))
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
    for column in table.columns[1:-1]:
        column.no_wrap = True
    for figure in figures:
        subject, quantity, *numbers = _cells(figure)
        table.add_row(Text(f"{subject}: {quantity}"), *numbers, _verdict(figure))
    return table


def _page(screen: Screen, outcomes: Sequence[Outcome]) -> Iterator[str]:
    yield f"{_PREFACE}\n**{overall(outcomes).upper()}**: {_tally(outcomes)}.\n"
    for method, group in groupby(outcomes, key=lambda outcome: outcome.method):
        yield f"\n## `{method}`\n"
        for listing in (listing for outcome in group for listing in _listings(screen, outcome)):
            yield f"\n{markdown.escaped(listing.caption)}.\n\n"
            if listing.figures:
                rows = ([*_cells(figure), _verdict(figure).plain] for figure in listing.figures)
                yield from markdown.table(_COLUMNS, rows, range(2, 6))
                yield "\n"
            yield from (f"- {markdown.escaped(note)}\n" for note in listing.notes)
