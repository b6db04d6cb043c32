"""The commands that check decks: `run`, `rate`, `sweep` and `size`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from platecli.cli.options import (
    CasePath,
    Chart,
    Details,
    Fleet,
    Force,
    Jobs,
    Kind,
    LoadName,
    Methods,
    Output,
    Report,
    Saved,
    Scheduler,
    Sets,
    ShownIn,
    Table,
    TableOrJson,
    TableOrJsonKind,
    UnitSystem,
    Varied,
    finite,
    methods_of,
    overrides_of,
    ranges_of,
)
from platecli.cli.progress import progress

if TYPE_CHECKING:
    from platecli.study.tasks import Task


def run(
    paths: Annotated[list[str], typer.Argument(help="Case files, folders or patterns.", metavar="PATH...")],
    table: Table = None,
    fleet: Fleet = None,
    load: LoadName = None,
    sets: Sets = None,
    method: Methods = None,
    kind: Kind = None,
    output: Output = None,
    report: Report = None,
    saved: Saved = None,
    details: Details = False,
    units: ShownIn = UnitSystem.SI,
    force: Force = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Check cases and print their verdicts."""
    from platecli.cli import outputs
    from platecli.study.pool import Workers
    from platecli.study.tasks import find_tasks

    if load and not fleet:
        raise typer.BadParameter("it names the load that a vehicle replaces; add --fleet", param_hint="--load")
    tasks = [task._replace(load=load) for task in find_tasks(paths, overrides_of(sets), methods_of(method))]
    wanted = outputs.Wanted(outputs.targets_of(kind, output, report, saved), details, units is UnitSystem.US)
    wanted.check(force, [*(task.file for task in tasks), table, fleet])
    raise typer.Exit(outputs.deliver(_by_rows(tasks, table, fleet), wanted, Workers(jobs, scheduler=scheduler)))


def _by_rows(tasks: list["Task"], table: str | None, fleet: str | None) -> list["Task"]:
    if fleet is not None:
        from platecli.study.fleet import fleet_tasks

        return fleet_tasks(tasks, table, fleet)
    from platecli.study.tasks import table_tasks

    return tasks if table is None else table_tasks(tasks, table)


def rate(
    path: CasePath,
    load: LoadName = None,
    vary: Varied = [],  # noqa: B006 - Typer copies it
    chart: Chart = None,
    table: Table = None,
    fleet: Fleet = None,
    sets: Sets = None,
    method: Methods = None,
    kind: Kind = None,
    output: Output = None,
    report: Report = None,
    saved: Saved = None,
    details: Details = False,
    units: ShownIn = UnitSystem.SI,
    force: Force = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Find the most of one load that the deck may carry. Exits with 0 if the load as given passes."""
    from platecli.cli import outputs
    from platecli.study.pool import Workers
    from platecli.study.tasks import find_tasks, sweep_tasks

    if vary and (table or fleet):
        raise typer.BadParameter("it does not go with --table or --fleet; keep one of them", param_hint="--vary")
    if chart and not vary:
        raise typer.BadParameter("a chart needs a key to run along; add --vary", param_hint="--chart")
    found = find_tasks([path], overrides_of(sets), methods_of(method))
    bases = [task._replace(load=load, is_rated=True) for task in found]
    axes, tasks = sweep_tasks(bases[0]._replace(file=path), ranges_of(vary)) if vary else ([], bases)
    wanted = outputs.Wanted(outputs.targets_of(kind, output, report, saved), details, units is UnitSystem.US, chart)
    wanted.check(force, [*(task.file for task in bases), table, fleet])
    raise typer.Exit(outputs.deliver(_by_rows(tasks, table, fleet), wanted, Workers(jobs, scheduler=scheduler), axes))


def sweep(
    path: CasePath,
    vary: Varied,
    chart: Chart = None,
    sets: Sets = None,
    method: Methods = None,
    kind: Kind = None,
    output: Output = None,
    report: Report = None,
    saved: Saved = None,
    details: Details = False,
    units: ShownIn = UnitSystem.SI,
    force: Force = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Check a case over ranges or lists of any keys."""
    from platecli.cli import outputs
    from platecli.study.pool import Workers
    from platecli.study.tasks import Task, sweep_tasks

    axes, tasks = sweep_tasks(Task(path, overrides_of(sets), tuple(methods_of(method))), ranges_of(vary))
    wanted = outputs.Wanted(outputs.targets_of(kind, output, report, saved), details, units is UnitSystem.US, chart)
    wanted.check(force, [path])
    raise typer.Exit(outputs.deliver(tasks, wanted, Workers(jobs, scheduler=scheduler), axes))


def size(
    path: CasePath,
    thickness: Annotated[
        str | None, typer.Option(metavar="VALUES", help="Stock plates, as 8,10,12 or 6:30:1; by default 2:80:0.5.")
    ] = None,
    profile: Annotated[
        str | None, typer.Option(metavar="NAMES", help='HP for every bulb flat, or a list: "HP 200x9,FB 200x15".')
    ] = None,
    spacing: Annotated[str | None, typer.Option(metavar="VALUES", help="As 500:800:50 or 600,700.")] = None,
    vary: Varied = [],  # noqa: B006 - Typer copies it
    target: Annotated[
        float, typer.Option(min=0.1, max=1, callback=finite, help="The highest utilisation, as 0.9 for a margin.")
    ] = 1.0,
    sets: Sets = None,
    kind: TableOrJsonKind = TableOrJson.TABLE,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Write the design as a case file.")] = None,
    units: ShownIn = UnitSystem.SI,
    force: Force = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Find the lightest design that passes every check."""
    from platecli.cli import streams
    from platecli.report.size import sizing_json, sizing_text
    from platecli.report.units import Units
    from platecli.study import interrupts
    from platecli.study.pool import Workers
    from platecli.study.size import designs, search
    from platecli.study.tasks import Task

    streams.check_targets([output], force, [path])
    named = {designs.THICKNESS: thickness, designs.PROFILE: profile, designs.SPACING: spacing}
    ranges = [*((key, text) for key, text in named.items() if text is not None), *ranges_of(vary)]
    with interrupts.held():
        with progress() as report:
            sizing = search.size(Task(path, overrides_of(sets)), ranges, Workers(jobs, report, scheduler), target)
        screen = streams.screen(None)._replace(units=Units(units is UnitSystem.US))
        text = sizing_json(sizing) if kind is TableOrJson.JSON else sizing_text(sizing, screen)
        written = [(lambda: [sizing.case_text or ""], output)] if output and sizing.case_text else []
        streams.write_each([(lambda: [text], None), *written])
    raise typer.Exit(sizing.exit_code)
