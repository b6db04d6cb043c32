"""Results as a workbook: a sheet of cases, after the matrix of a fleet. Text never becomes a formula."""

import io
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from platecli.report import cells
from platecli.report.digest import Digest
from platecli.report.matrix import Matrix, cell_rows
from platecli.report.text import Screen, is_number, one_line
from platecli.study.batch import Checked

Sheet = tuple[Sequence[object], Iterable[Sequence[object]]]  # its head and its rows
_MOST_COLUMNS = 16_384
_MOST_ROWS = 1_048_576
_COLOURS = {"pass yes": "D5EBD9", "fail no error": "F6D3D0", "unchecked": "FBE9C2"}
_FILLS = {word: PatternFill("solid", fgColor=colour) for words, colour in _COLOURS.items() for word in words.split()}
_BOLD = Font(bold=True)


def of_case(screen: Screen, checked: Checked) -> str:
    return json.dumps(cells.rows_of(screen, checked.result))


def _cell(sheet: Any, value: object, *, is_head: bool) -> object:
    if value is None or is_number(value):
        return float(f"{value:.8g}") if isinstance(value, float) else value
    text = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", one_line(str(value)))  # or it would read as an escape
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    if is_head:
        cell.font = _BOLD
    elif text in _FILLS:
        cell.fill = _FILLS[text]
    return cell


def _add_sheet(book: Workbook, title: str, head: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    """Rows that one sheet cannot hold go on to the next."""
    for number, row in enumerate(rows):
        if number % (_MOST_ROWS - 1) == 0:
            sheet = book.create_sheet(title)
            sheet.freeze_panes = "B2"
            for index, name in enumerate(head, 1):
                sheet.column_dimensions[get_column_letter(index)].width = min(max(len(str(name)) + 2, 20), 40)
            sheet.append([_cell(sheet, name, is_head=True) for name in head])
        sheet.append([_cell(sheet, value, is_head=False) for value in row])


def workbook(sheets: Mapping[str, Sheet]) -> bytes:
    """The file of these sheets, by their titles. A sheet without rows is left out."""
    book = Workbook(write_only=True)
    for title, (head, rows) in sheets.items():
        _add_sheet(book, title, head, rows)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def of_batch(screen: Screen, batch: Sequence[Digest]) -> Iterator[bytes]:
    sheets: dict[str, Sheet] = {}
    in_matrix = cell_rows(Matrix.of(batch), is_rated=screen.is_rated)
    if len(head := next(in_matrix)) <= _MOST_COLUMNS:
        sheets["Matrix"] = head, in_matrix
    columns = cells.varied_columns(batch)
    rows = (
        [*(values[index] for values in columns.values()), *row]
        for index, digest in enumerate(batch)
        for row in json.loads(digest.text)
    )
    sheets["Checks" if screen.details else "Cases"] = [*columns, *cells.heads(screen)], rows
    yield workbook(sheets)
