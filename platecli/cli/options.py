"""Options that several commands share."""

import math
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from platecli.core.names import Method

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


def finite(value: float | None) -> float | None:
    if value is not None and not math.isfinite(value):
        raise typer.BadParameter("must be a number")
    return value


def overrides_of(assignments: list[str] | None) -> dict[str, object]:
    from platecli.case.overrides import parse_assignment

    return dict(map(parse_assignment, assignments or []))


def methods_of(names: list[str] | None) -> list[Method]:
    from platecli.case.words import choose

    return [Method(choose(name, Method, "method", "--method")) for each in names or [] for name in each.split(",")]
