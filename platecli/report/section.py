"""A stiffener's properties as a table or JSON."""

from collections.abc import Iterator
from itertools import groupby

from rich.console import RenderableType
from rich.text import Text

from platecli.report.as_json import document
from platecli.report.table import listed, new_table, render
from platecli.report.text import Screen, one_line
from platecli.study.section import Sheet

_BESIDE = {"with_plating": "profile", "mode_6": "mode_5"}  # groups that share the table of another


def sheet_json(sheet: Sheet) -> str:
    values = {name: {key: value for key, (value, _) in group.items()} for name, group in sheet.groups.items()}
    units = {name: {key: unit for key, (_, unit) in group.items()} for name, group in sheet.groups.items()}
    return document({"name": sheet.name, **values, "units": units, "notes": sheet.notes})


def sheet_text(sheet: Sheet, screen: Screen) -> str:
    return render(_parts(sheet, screen), screen)


def _parts(sheet: Sheet, screen: Screen) -> Iterator[RenderableType]:
    yield Text(one_line(sheet.name), "bold")
    for _, names in groupby(sheet.groups, lambda name: _BESIDE.get(name, name)):
        groups = {name.replace("_", " "): sheet.groups[name] for name in names}
        table = new_table(screen, "", *groups, "", right=range(1, len(groups) + 1))
        for key, unit in {key: unit for group in groups.values() for key, (_, unit) in group.items()}.items():
            cells = (f"{group[key][0] + 0.0:.6g}" if key in group else "" for group in groups.values())
            table.add_row(key.replace("_", " "), *cells, unit)
        yield from (Text(), table)
    yield from listed("Notes", sheet.notes)
