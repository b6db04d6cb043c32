"""The commands that check decks: `run`, `sweep` and `size`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from platecli.cli.options import (
    CasePath,
    Details,
    Force,
    Jobs,
    Kind,
    Methods,
    Output,
    Report,
    Saved,
    Scheduler,
    Sets,
    TableOrJson,
    TableOrJsonKind,
    Varied,
    methods_of,
    overrides_of,
    ranges_of,
)


def run(
    paths: Annotated[list[str], typer.Argument(help="Case files, folders or patterns.", metavar="PATH...")],
    table: Annotated[
        str | None, typer.Option(metavar="CSV", help="Check one case for each row, with keys as headers.")
    ] = None,
    sets: Sets = None,
    method: Methods = None,
    kind: Kind = None,
    output: Output = None,
    report: Report = None,
    saved: Saved = None,
    details: Details = False,
    force: Force = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Check cases and print their verdicts."""
    from platecli.cli import outputs, streams
    from platecli.report.digest import exit_code
    from platecli.study.pool import Workers
    from platecli.study.tasks import find_tasks, table_tasks

    tasks = find_tasks(paths, overrides_of(sets), methods_of(method))
    targets = outputs.targets_of(kind, output, report, saved)
    streams.check_targets([target.path for target in targets], force, [*(task.file for task in tasks), table or ""])
    tasks = tasks if table is None else table_tasks(tasks, table)
    raise typer.Exit(exit_code(outputs.deliver(tasks, targets, Workers(jobs, scheduler=scheduler), details=details)))


def sweep(
    path: CasePath,
    vary: Varied,
    chart: Annotated[
        Path | None, typer.Option(help="Draw utilisation against the first key, as .svg, .png or .pdf.")
    ] = None,
    sets: Sets = None,
    method: Methods = None,
    kind: Kind = None,
    output: Output = None,
    report: Report = None,
    saved: Saved = None,
    details: Details = False,
    force: Force = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Check a case over ranges or lists of any keys."""
    from platecli.cli import outputs, streams
    from platecli.report.digest import exit_code
    from platecli.report.sweep import sweep_text
    from platecli.study.pool import Workers
    from platecli.study.tasks import Task, sweep_tasks

    axes, tasks = sweep_tasks(Task(path, overrides_of(sets), tuple(methods_of(method))), ranges_of(vary))
    targets = outputs.targets_of(kind, output, report, saved)
    drawn_as = outputs.suffix_of(chart, (".svg", ".png", ".pdf"))[1:] if chart else ""
    streams.check_targets([chart, *(target.path for target in targets)], force, [path])
    layout = partial(sweep_text, [axis.key.name for axis in axes])
    batch = outputs.deliver(tasks, targets, Workers(jobs, scheduler=scheduler), details=details, layout=layout)
    if chart:
        from platecli.report.plots.curves import design_chart

        streams.write_bytes([design_chart(Path(path).name, axes, batch, drawn_as)], chart)
    raise typer.Exit(exit_code(batch))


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
    sets: Sets = None,
    kind: TableOrJsonKind = TableOrJson.TABLE,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Write the design as a case file.")] = None,
    force: Force = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Find the lightest design that passes every check."""
    from platecli.cli import streams
    from platecli.report.size import sizing_json, sizing_text
    from platecli.study.pool import Workers
    from platecli.study.size import designs, search
    from platecli.study.tasks import Task

    streams.check_targets([output], force, [path])
    named = {designs.THICKNESS: thickness, designs.PROFILE: profile, designs.SPACING: spacing}
    ranges = [*((key, text) for key, text in named.items() if text is not None), *ranges_of(vary)]
    with streams.progress() as progress:
        sizing = search.size(Task(path, overrides_of(sets)), ranges, Workers(jobs, progress, scheduler))
    streams.write(
        [sizing_json(sizing) if kind is TableOrJson.JSON else sizing_text(sizing, streams.screen(None))], None
    )
    if output and sizing.case_text:
        streams.write([sizing.case_text], output)
    raise typer.Exit(sizing.exit_code)
