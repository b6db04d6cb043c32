"""The commands round the checks: `new`, `section`, `export`, `verify` and `schema`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from platecli.cli.options import (
    CasePath,
    Force,
    Jobs,
    Output,
    Sets,
    TableOrJson,
    TableOrJsonKind,
    finite,
    methods_of,
    overrides_of,
)
from platecli.cli.progress import progress
from platecli.core.names import Format


class Schema(StrEnum):
    CASE = "case"
    RESULT = "result"


class Page(StrEnum):
    TABLE = "table"
    JSON = "json"
    MARKDOWN = "markdown"


def new(
    kind: Annotated[str, typer.Argument(help="ship, main-deck, bridge, sandwich or slab")],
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
    streams.check_targets([target], force)
    streams.write([text], target)
    typer.echo(one_line(f"Wrote {target}. Check it with: platecheck run {shlex.quote(target.as_posix())}"), err=True)


def section(
    subject: Annotated[str, typer.Argument(help='A case file, or a profile: "HP 200x9", "Z 200x65x20x1.5".')],
    plate: Annotated[
        str | None, typer.Option(metavar="LENGTH", help='Thickness of the plating: 12 or "1/2 in".')
    ] = None,
    spacing: Annotated[str | None, typer.Option(metavar="LENGTH", help='Width of the plating: 600 or "24 in".')] = None,
    sheeting: Annotated[
        float, typer.Option(min=0, max=1e6, help="Its rotational stiffness on a purlin, kN*m/(m*rad).", callback=finite)
    ] = 1.0,
    kind: TableOrJsonKind = TableOrJson.TABLE,
    output: Output = None,
    force: Force = False,
) -> None:
    """Print the properties and deformation modes of a stiffener."""
    from platecli.cli import streams
    from platecli.report.section import sheet_json, sheet_text
    from platecli.study.section import Request, section_of

    streams.check_targets([output], force, [subject])
    sheet = section_of(subject, Request(plate, spacing, sheeting))
    text = sheet_json(sheet) if kind is TableOrJson.JSON else sheet_text(sheet, streams.screen(output))
    streams.write([text], output)


def export(
    path: CasePath,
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

    streams.check_targets([output], force, [path])
    streams.write(lines_of(build_case(read_source(path), overrides_of(sets)), Request(load, nonlinear, refine)), output)


def verify(
    only: Annotated[list[str] | None, typer.Argument(help="Just these methods.", metavar="[METHOD...]")] = None,
    kind: Annotated[Page, typer.Option("--format", "-f", case_sensitive=False)] = Page.TABLE,
    output: Output = None,
    details: Annotated[bool, typer.Option("--details", help="Show every figure of a long table.")] = False,
    force: Force = False,
    jobs: Jobs = None,
) -> None:
    """Rerun the published and independent references, and print computed beside expected."""
    from platecli.cli import streams
    from platecli.report.verify import validation
    from platecli.study import interrupts
    from platecli.study.pool import Workers
    from platecli.study.verify.suite import exit_code, run_suite

    streams.check_targets([output], force)
    with interrupts.held():
        with progress() as report:
            outcomes = run_suite(methods_of(only), Workers(jobs, report))
        parts = validation(Format(kind), streams.screen(output, details=details), outcomes)
        streams.write(parts if kind is Page.TABLE else map(streams.encoded, parts), output)
    raise typer.Exit(exit_code(outcomes))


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

    streams.check_targets([output], force)
    streams.write([json.dumps(case_schema() if of is Schema.CASE else result_schema(), indent=2), "\n"], output)
