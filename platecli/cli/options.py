"""Options that several commands share."""

import math
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from platecli.core.names import Format, Method

Table = Annotated[str | None, typer.Option(metavar="SHEET", help="One case for each row of a .csv or .xlsx file.")]
Fleet = Annotated[str | None, typer.Option(metavar="SHEET", help="One vehicle for each row, in place of the load.")]
LoadName = Annotated[
    str | None, typer.Option(metavar="NAME", help="The load that is meant; by default the wheeled one.")
]
Chart = Annotated[Path | None, typer.Option(help="Draw the result against the first key, as .svg, .png or .pdf.")]
CasePath = Annotated[str, typer.Argument(help="A case file.")]
Kind = Annotated[
    Format | None,
    typer.Option("--format", "-f", case_sensitive=False, help="By default a table, or as the name of --output says."),
]
Report = Annotated[Path | None, typer.Option(metavar="HTML", help="Also write the calculation as one printable page.")]
Saved = Annotated[
    list[Path] | None,
    typer.Option("--save", help="Also write a .json, .csv, .xlsx, .xml (JUnit), .md or .txt file. May be repeated."),
]
Details = Annotated[bool, typer.Option("--details", help="Show every table, working and value.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Varied = Annotated[
    list[str],
    typer.Option(metavar="KEY=VALUES", help='As plate.thickness=10:16:0.5 or "loads.force=8,12 t". May be repeated.'),
]
Output = Annotated[Path | None, typer.Option("--output", "-o", help="Write to this file, not to standard output.")]
Force = Annotated[bool, typer.Option("--force", help="Replace an output file that exists.")]
Jobs = Annotated[int | None, typer.Option("--jobs", "-j", min=1, max=256, help="Processes; by default one a core.")]
Sets = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a key, as in plate.thickness=14. May be repeated."),
]
Methods = Annotated[
    list[str] | None,
    typer.Option("--method", "-m", metavar="NAME", help=f"Run just these methods: {', '.join(Method)}."),
]


class TableOrJson(StrEnum):
    TABLE = "table"
    JSON = "json"


class UnitSystem(StrEnum):
    SI = "si"
    US = "us"


ShownIn = Annotated[
    UnitSystem, typer.Option("--units", case_sensitive=False, help="us: the table and the report in in, kip and ksi.")
]
TableOrJsonKind = Annotated[TableOrJson, typer.Option("--format", "-f", case_sensitive=False)]


def finite(value: float | None) -> float | None:
    if value is not None and not math.isfinite(value):
        raise typer.BadParameter("must be a number")
    return value


def overrides_of(assignments: list[str] | None) -> dict[str, object]:
    from platecli.case.overrides import Typed, split_assignment

    return {key: Typed(value) for key, value in map(split_assignment, assignments or [])}


def ranges_of(assignments: list[str]) -> list[tuple[str, str]]:
    from platecli.case.overrides import split_assignment

    return [split_assignment(assignment, "plate.thickness=10:16:0.5") for assignment in assignments]


def methods_of(names: list[str] | None) -> list[Method]:
    from platecli.case.words import choose

    return [Method(choose(name, Method, "method", "--method")) for listed in names or [] for name in listed.split(",")]
