"""One case as a Rich table that reads at 80 columns. Users' text is never markup."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from textwrap import wrap
from typing import Literal

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from platecli.core.loads import GlobalStress
from platecli.core.names import LimitState, Method, Verdict
from platecli.core.results import BY_RULES, Analysis, CaseResult, Check, Cycles, Probe, Rating, envelope
from platecli.report import rating, reactions
from platecli.report.text import (
    Screen,
    bounds_of,
    defused,
    has_several_loads,
    headline,
    joined,
    life_of,
    number,
    of_interest,
    one_line,
    origin,
    printable,
    source_of,
    standing,
    utilisation_of,
    warning_lines,
    why_unchecked,
)
from platecli.report.units import SI, Units

STYLES = {
    Verdict.PASS: "bold green",
    Verdict.FAIL: "bold red",
    Verdict.UNCHECKED: "bold yellow",
    Verdict.ERROR: "bold red",
    Verdict.INFO: "dim",
}
SI_ONLY = BY_RULES  # their formulas have constants with units
IN_BRACKETS = "Where a row has figures in brackets, its utilisation is their ratio."
_WIDEST_PLACE = 22
_SPECTRUM_COLUMNS = ("Vehicle", "Line", "Range", "Count", "Endurance", "Damage")
_PROBE_COLUMNS = ("x", "y", "z", "w", "sx", "sx top", "sy top", "sx bottom", "sy bottom", "sy")


def render(parts: Iterable[RenderableType], screen: Screen) -> str:
    text = io.StringIO()
    system: Literal["standard"] | None = "standard" if screen.colour else None
    console = Console(file=text, width=screen.width, color_system=system, highlight=False, legacy_windows=False)
    for part in parts:
        console.print(part, soft_wrap=isinstance(part, Text) and bool(part.no_wrap))
    return defused("".join(line.rstrip() + "\n" for line in text.getvalue().splitlines()))


def new_table(screen: Screen, *columns: str, right: Sequence[int] = ()) -> Table:
    rule = "─" if screen.unicode else "-"
    lines = box.Box(f"    \n    \n {rule}{rule} \n    \n    \n    \n    \n    \n", ascii=not screen.unicode)
    table = Table(box=lines, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    for index, column in enumerate(columns):
        table.add_column(Text(printable(column)), justify="right" if index in right else "left", overflow="fold")
    return table


def _figures(screen: Screen, head: Sequence[str], rows: Iterable[Sequence[str]], right: Sequence[int]) -> Table:
    """A table whose cells have no style."""
    table = new_table(screen, *head, right=right)
    for row in rows:
        table.add_row(*map(Text, row))
    return table


def case_text(result: CaseResult, screen: Screen) -> str:
    return render(_parts(result, screen._replace(units=screen.units.of(result))), screen)


def verdict_text(verdict: Verdict) -> Text:
    return Text(verdict if verdict is Verdict.INFO else verdict.upper(), STYLES[verdict])


def _parts(result: CaseResult, screen: Screen) -> Iterator[RenderableType]:
    if result.errors and not result.is_partial:
        for error in result.errors:
            yield Text(printable(error.located(one_line(result.file))), no_wrap=True)
        count = "1 error" if len(result.errors) == 1 else f"{len(result.errors)} errors"
        yield Text.assemble(verdict_text(Verdict.ERROR), f"  {count}; nothing was checked")
        return
    say = screen.units.say
    yield Text.assemble((one_line(result.title or result.name), "bold"), f"  ({one_line(origin(result))})")
    has_envelope = has_several_loads(result.checks)
    if has_envelope:
        yield Text("\nEach check under its worst load", "bold")
        yield from _check_table(envelope(result.checks), screen, with_loads=True)
    by_load = result.checks if screen.details or not has_envelope else ()
    for load, group in groupby(by_load, key=lambda check: check.load):
        checks = list(group)
        checks = checks if screen.details else of_interest(checks)
        yield Text(f"\nLoad: {one_line(load)}{say(_global_stress(result, load))}" if load else "\nWhole case", "bold")
        yield from _check_table(checks, screen)
        yield from listed("", [say(_note(check)) for check in checks if check.reason and check.verdict is Verdict.INFO])
        if screen.details:
            yield from listed("Working", [_working(check, screen.units) for check in checks if check.working])
    for analysis in result.analyses:
        yield from _analysis(analysis, screen)
    if result.reactions:
        yield Text(f"\n{reactions.title(screen.units)}", "bold")
        rows = reactions.rows(result.reactions, screen.units, every=screen.details)
        yield _figures(screen, reactions.COLUMNS, rows, range(1, 5))
    yield from listed("Assumptions", [say(text) for text in result.assumptions])
    yield from listed("Warnings", [say(text) for text in warning_lines(result)], "bold yellow")
    yield from listed("Out of scope", [", ".join(result.out_of_scope)])
    yield from listed("Why it is unchecked", [say(text) for text in why_unchecked(result)], "bold yellow")
    if result.is_partial:
        yield Text.assemble("\n", verdict_text(Verdict.ERROR), f"  {one_line(headline(result))}")
    else:
        yield from _conclusion(result, screen)


def _global_stress(result: CaseResult, load: str) -> str:
    for combination in result.inputs["combinations"] if result.inputs else []:
        if combination["name"] == load and LimitState.FATIGUE not in combination["limit_states"]:
            stress = GlobalStress(**combination["global_stress"])
            return f", with a global stress of {stress.in_words}" if any(stress) else ""
    return ""


def _check_table(checks: Sequence[Check], screen: Screen, *, with_loads: bool = False) -> Iterator[RenderableType]:
    last = "Load, source" if with_loads else "Source"
    table = new_table(screen, "Check, where", "Demand", "Capacity", "Util.", "Verdict", last, right=(1, 2, 3))
    for column in table.columns[:5] if screen.width >= 80 else table.columns[1:5]:
        column.no_wrap = True
    if screen.width < 85 and any(check.verdict is Verdict.UNCHECKED for check in checks):
        table.padding = 0  # the long verdict would leave the source no room for a whole word
    say = screen.units.say
    for check in checks:
        info = check.verdict is Verdict.INFO
        below = [*_wrapped(say(check.location or "")), *_wrapped(life_of(check))]
        load = f"under {one_line(check.load)}\n" if with_loads and check.load else ""
        brackets = [f"\n({screen.units.number(term.value, term.unit)})" for term in check.ratio] or ["", ""]
        table.add_row(
            Text.assemble((check.id, "" if info else "bold"), *(f"\n {line}" for line in below)),
            Text(screen.units.amount(check.demand, check.unit) + brackets[0]),
            Text(screen.units.amount(check.capacity, check.unit) + brackets[1]),
            Text(utilisation_of(check, "\n")),
            verdict_text(check.verdict),
            Text(load + source_of(check)),
            style="dim" if info else None,
        )
    yield table
    if any(check.ratio for check in checks):
        yield Text(IN_BRACKETS, "dim")


def _wrapped(location: str) -> list[str]:
    """The text in short lines, with each coordinate beside its name."""
    return [line.replace("~", " ") for line in wrap(re.sub(r"\b([xyz]) ", r"\1~", location), _WIDEST_PLACE)]


def _note(check: Check) -> str:
    which = check.location if check.method is Method.COMPARE else check.method
    return f"{check.id}{f' ({which})' if which else ''}: {check.reason}"


def _working(check: Check, units: Units) -> str:
    working = check.working if check.id in SI_ONLY else units.say(check.working or "")
    bounds = bounds_of(check) and f"the true utilisation is {bounds_of(check)}"
    return f"{check.id}, {check.method or check.source}: " + joined("; ", working, units.say(standing(check)), bounds)


def _analysis(analysis: Analysis, screen: Screen) -> Iterator[RenderableType]:
    units = screen.units
    both = f"({units.name('mm')}, {units.name('MPa')})"
    title = f"{analysis.method}, {one_line(analysis.load)}"
    if screen.details:
        values = (f"{name} {SI.amount(value, analysis.units[name])}" for name, value in analysis.values.items())
        yield from listed(f"Values: {title}", [units.say(", ".join(values))])
    if screen.details and analysis.spectrum:
        yield Text(f"\nFatigue sum: {next(iter(analysis.series))} {both}", "bold")
        rows = ([one_line(row.vehicle), *spectrum_cells(row, units)] for row in analysis.spectrum)
        yield _figures(screen, _SPECTRUM_COLUMNS, rows, range(1, len(_SPECTRUM_COLUMNS)))
    if analysis.probes:
        yield Text(f"\nProbes: {title} {both}", "bold")
        rows = (probe_cells(probe, units) for probe in analysis.probes)
        yield _figures(screen, _PROBE_COLUMNS, rows, range(len(_PROBE_COLUMNS)))


def spectrum_cells(row: Cycles, units: Units) -> list[str]:
    return [units.number(row.line, "mm"), units.number(row.stress_range, "MPa"), *map(number, row[3:])]


def probe_cells(probe: Probe, units: Units) -> list[str]:
    return [units.number(value, "mm" if index < 4 else "MPa") for index, value in enumerate(probe)]


def rating_lines(screen: Screen, rated: Rating) -> list[str]:
    units = screen.units._replace(names=(rated.load, rated.combination or rated.load))
    return [units.say(line) for line in rating.sentences(rated)]


def listed(title: str, items: Sequence[str], style: str = "bold") -> Iterator[RenderableType]:
    if not items:
        return
    if title:
        yield Text(f"\n{title}", style)
    grid = Table.grid(padding=(0, 1))
    grid.add_column()
    grid.add_column(overflow="fold")
    for item in dict.fromkeys(items):
        grid.add_row(Text("-"), Text(one_line(item)))
    yield grid


def _conclusion(result: CaseResult, screen: Screen) -> Iterator[Text]:
    governing = result.most_used
    if governing is None or result.verdict is Verdict.UNCHECKED:
        yield _verdict_lines(verdict_text(result.verdict), [headline(result)], screen)
    else:
        line = f"utilisation {utilisation_of(governing)}, governed by {headline(result)}"
        where = joined("; ", governing.location, life_of(governing), standing(governing))
        yield _verdict_lines(verdict_text(result.verdict), [line, screen.units.say(where)], screen)
    if result.rating:
        yield _verdict_lines(Text("RATING", "bold"), rating_lines(screen, result.rating), screen)
    if result.renewal:
        yield _verdict_lines(Text("RENEWAL", "bold"), [rating.renewal(result.renewal, screen.units)], screen)


def _verdict_lines(word: Text, lines: Sequence[str], screen: Screen) -> Text:
    indent = len(word) + 2
    wrapped = (part for line in lines for part in wrap(one_line(line), screen.width - indent, break_on_hyphens=False))
    return Text.assemble("\n", word, "  ", ("\n" + " " * indent).join(wrapped))
