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
from platecli.core.results import REACTION_AT, Analysis, CaseResult, Check
from platecli.report.text import (
    Screen,
    bounds_of,
    defused,
    headline,
    life_of,
    number,
    of_interest,
    one_line,
    origin,
    printable,
    quantity,
    source_of,
    standing,
    utilisation_of,
)

STYLES = {
    Verdict.PASS: "bold green",
    Verdict.FAIL: "bold red",
    Verdict.UNCHECKED: "bold yellow",
    Verdict.ERROR: "bold red",
    Verdict.INFO: "dim",
}
SPECTRUM_COLUMNS = ("Vehicle", "Line", "Range", "Count", "Endurance", "Damage")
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


def case_text(result: CaseResult, screen: Screen) -> str:
    return render(_parts(result, screen), screen)


def verdict_text(verdict: Verdict) -> Text:
    return Text(verdict if verdict is Verdict.INFO else verdict.upper(), STYLES[verdict])


def _parts(result: CaseResult, screen: Screen) -> Iterator[RenderableType]:
    if result.errors and not result.is_partial:
        for error in result.errors:
            yield Text(printable(error.located(one_line(result.file))), no_wrap=True)
        count = len(result.errors)
        yield Text.assemble(verdict_text(Verdict.ERROR), f"  {count} error{'s' * (count > 1)}; nothing was checked")
        return
    yield Text.assemble((one_line(result.title or result.name), "bold"), f"  ({one_line(origin(result))})")
    for load, group in groupby(result.checks, key=lambda check: check.load):
        checks = list(group)
        checks = checks if screen.details else of_interest(checks)
        yield Text(f"\nLoad: {one_line(load)}{_global_stress(result, load)}" if load else "\nWhole case", "bold")
        yield _check_table(checks, screen)
        yield from listed("", [_note(check) for check in checks if check.reason])
        if screen.details:
            yield from listed("Working", [_working(check) for check in checks if check.working])
    for analysis in result.analyses:
        yield from _analysis(analysis, screen)
    yield from listed("Assumptions", result.assumptions)
    yield from listed("Warnings", [f"{warning.message} [{warning.code}]" for warning in result.warnings], "bold yellow")
    yield from listed("Out of scope", [", ".join(result.out_of_scope)])
    if result.is_partial:
        yield Text.assemble("\n", verdict_text(Verdict.ERROR), f"  {one_line(headline(result))}")
    else:
        yield _conclusion(result)


def _global_stress(result: CaseResult, load: str) -> str:
    combinations = result.inputs["combinations"] if result.inputs else []
    static = [one for one in combinations if LimitState.FATIGUE not in one["limit_states"]]
    stress = next((GlobalStress(**one["global_stress"]) for one in static if one["name"] == load), GlobalStress())
    return f", with a global stress of {stress.in_words}" if any(stress) else ""


def _check_table(checks: Sequence[Check], screen: Screen) -> Table:
    table = new_table(screen, "Check, where", "Demand", "Capacity", "Util.", "Verdict", "Source", right=(1, 2, 3))
    for column in table.columns[:5] if screen.width >= 80 else table.columns[1:5]:
        column.no_wrap = True
    for check in checks:
        info = check.verdict is Verdict.INFO
        below = [*_wrapped(check.location or ""), *_wrapped(life_of(check))]
        table.add_row(
            Text.assemble((check.id, "" if info else "bold"), *(f"\n {line}" for line in below)),
            Text(quantity(check.demand, check.unit)),
            Text(quantity(check.capacity, check.unit)),
            Text(utilisation_of(check, "\n")),
            verdict_text(check.verdict),
            Text(source_of(check)),
            style="dim" if info else None,
        )
    return table


def _wrapped(location: str) -> list[str]:
    """In short lines, with each coordinate beside its name."""
    return [line.replace("~", " ") for line in wrap(re.sub(r"\b([xyz]) ", r"\1~", location), 22)]


def _note(check: Check) -> str:
    which = check.location if check.method is Method.COMPARE else check.method
    return f"{check.id}{f' ({which})' if which else ''}: {check.reason}"


def _working(check: Check) -> str:
    bounds = bounds_of(check) and f"the true utilisation is {bounds_of(check)}"
    return f"{check.id}, {check.method or check.source}: " + "; ".join(
        filter(None, (check.working, standing(check), bounds))
    )


def _analysis(analysis: Analysis, screen: Screen) -> Iterator[RenderableType]:
    title = f"{analysis.method}, {one_line(analysis.load)}"
    if screen.details:
        values = (f"{name} {quantity(value, analysis.units[name])}" for name, value in analysis.values.items())
        yield from listed(f"Values: {title}", [", ".join(values)])
    if screen.details and analysis.spectrum:
        yield Text(f"\nFatigue sum: {next(iter(analysis.series))} (mm, MPa)", "bold")
        table = new_table(screen, *SPECTRUM_COLUMNS, right=range(1, len(SPECTRUM_COLUMNS)))
        for row in analysis.spectrum:
            table.add_row(Text(one_line(row.vehicle)), *(Text(number(value)) for value in row[1:]))
        yield table
    reactions = [
        f"{quantity(value, 'kN')} at y {name.removeprefix(REACTION_AT)}"
        for name, value in analysis.values.items()
        if name.startswith(REACTION_AT)
    ]
    yield from listed(
        f"Largest reactions of a girder: {one_line(analysis.load)}", [", ".join(reactions)] * bool(reactions)
    )
    if analysis.probes:
        yield Text(f"\nProbes: {title} (mm, MPa)", "bold")
        table = new_table(screen, *_PROBE_COLUMNS, right=range(len(_PROBE_COLUMNS)))
        for probe in analysis.probes:
            table.add_row(*(Text(number(value)) for value in probe))
        yield table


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


def _conclusion(result: CaseResult) -> Text:
    governing = result.most_used
    if governing is None or result.verdict is Verdict.UNCHECKED:
        return Text.assemble("\n", verdict_text(result.verdict), "  ", one_line(headline(result)))
    line = f"  utilisation {utilisation_of(governing)}, governed by {one_line(headline(result))}"
    where = "; ".join(part for part in (governing.location, life_of(governing), standing(governing)) if part)
    return Text.assemble("\n", verdict_text(result.verdict), line, f"\n      {one_line(where)}")
