"""The commands. Each imports what it needs when it runs, so that `--version` and `--help` stay quick."""

from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from platecli import __version__
from platecli.cli.options import Force, Jobs, Methods, Output, Sets, TableOrJson, finite, methods_of, overrides_of
from platecli.core.names import Format

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


class Schema(StrEnum):
    CASE = "case"
    RESULT = "result"


def _version(asked: bool) -> None:
    if asked:
        print(f"platecheck {__version__}")
        raise typer.Exit


@app.callback()
def platecheck(
    version: Annotated[bool, typer.Option("--version", callback=_version, is_eager=True, help="Show it.")] = False,
) -> None:
    """Design checks for steel ship and bridge decks under wheel loads.

    Exit code: 0 all pass, 1 a case fails, 2 an error or something unchecked, 3 a fault in platecheck.
    """


@app.command()
def run(
    paths: Annotated[list[str], typer.Argument(help="Case files, folders or patterns.", metavar="PATH...")],
    kind: Annotated[Format, typer.Option("--format", "-f", case_sensitive=False)] = Format.TABLE,
    output: Output = None,
    method: Methods = None,
    sets: Sets = None,
    jobs: Jobs = None,
    details: Annotated[bool, typer.Option("--details", help="Show every table, working and value.")] = False,
    force: Force = False,
) -> None:
    """Check cases and print their verdicts."""
    from platecli.cli import streams
    from platecli.report.digest import digest, exit_code
    from platecli.report.formats import writer
    from platecli.study.batch import find_tasks, run_batch
    from platecli.study.pool import Workers

    tasks = find_tasks(paths, overrides_of(sets), methods_of(method))
    streams.check_target(output, force, [task.file for task in tasks])
    case_text, whole_text = writer(kind, streams.screen(output, details=details), many=len(tasks) > 1)
    with streams.progress(len(tasks)) as progress:
        digests = run_batch(tasks, partial(digest, case_text), Workers(jobs, progress))
    streams.write(whole_text(digests), output)
    raise typer.Exit(exit_code(digests))


@app.command()
def new(
    kind: Annotated[str, typer.Argument(help="ship, bridge, sandwich or slab")],
    path: Annotated[Path | None, typer.Argument(help="By default KIND.toml.")] = None,
    force: Force = False,
) -> None:
    """Write a starter case that passes."""
    import shlex

    from platecli.cli import streams
    from platecli.report.text import one_line
    from platecli.study.starters import starter

    name, text = starter(kind)
    target = path if path and not path.is_dir() else (path or Path()) / f"{name}.toml"
    streams.check_target(target, force)
    streams.write([text], target)
    typer.echo(one_line(f"Wrote {target}. Check it with: platecheck run {shlex.quote(target.as_posix())}"), err=True)


@app.command()
def section(
    subject: Annotated[str, typer.Argument(help='A case file, or a profile: "HP 200x9", "Z 200x65x20x1.5".')],
    plate: Annotated[float | None, typer.Option(help="Thickness of the plating, mm.", callback=finite)] = None,
    spacing: Annotated[float | None, typer.Option(help="Width of the plating, mm.", callback=finite)] = None,
    sheeting: Annotated[
        float, typer.Option(min=0, max=1e6, help="Its rotational stiffness on a purlin, kN*m/(m*rad).", callback=finite)
    ] = 1.0,
    kind: Annotated[TableOrJson, typer.Option("--format", "-f", case_sensitive=False)] = TableOrJson.TABLE,
    output: Output = None,
    force: Force = False,
) -> None:
    """Print the properties and deformation modes of a stiffener."""
    from platecli.cli import streams
    from platecli.report.section import sheet_json, sheet_text
    from platecli.study.section import Request, section_of

    streams.check_target(output, force, [subject])
    sheet = section_of(subject, Request(plate, spacing, sheeting))
    streams.write(
        [sheet_json(sheet) if kind is TableOrJson.JSON else sheet_text(sheet, streams.screen(output))], output
    )


@app.command()
def export(
    path: Annotated[str, typer.Argument(help="A case file.")],
    output: Output = None,
    load: Annotated[str | None, typer.Option(help="A load or combination; by default the governing one.")] = None,
    nonlinear: Annotated[
        bool | None, typer.Option("--nonlinear/--linear", help="By default nonlinear where the set is limited.")
    ] = None,
    refine: Annotated[
        float, typer.Option(min=0.5, max=4, callback=finite, help="Divide the size of the elements by this.")
    ] = 1.0,
    sets: Sets = None,
    force: Force = False,
) -> None:
    """Write a steel case as a CalculiX input deck."""
    from platecli.case.reader import build_case
    from platecli.case.source import read_source
    from platecli.cli import streams
    from platecli.study.export.case import Request
    from platecli.study.export.case import export as lines_of

    streams.check_target(output, force, [path])
    streams.write(lines_of(build_case(read_source(path), overrides_of(sets)), Request(load, nonlinear, refine)), output)


@app.command()
def schema(
    of: Annotated[Schema, typer.Argument(case_sensitive=False)] = Schema.CASE,
    output: Output = None,
    force: Force = False,
) -> None:
    """Print the JSON Schema of the case file or of the result."""
    import json

    from platecli.case.schema import case_schema
    from platecli.cli import streams
    from platecli.report.schema import result_schema

    streams.check_target(output, force)
    streams.write([json.dumps(case_schema() if of is Schema.CASE else result_schema(), indent=2), "\n"], output)
