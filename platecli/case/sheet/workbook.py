"""The sheets of an .xlsx workbook as numbered rows of cells."""

import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from defusedxml.ElementTree import iterparse
from openpyxl.reader.excel import ExcelReader
from openpyxl.worksheet.cell_range import CellRange

from platecli.case.sheet.cells import text_of
from platecli.case.sheet.records import MAX_COLUMNS, Merged, Record, Uncalculated, record_of
from platecli.core.errors import CaseError, refusal
from platecli.core.names import Code

MAX_UNPACKED = 50_000_000
_MOST_ROWS = 1_048_576  # of any spreadsheet
_MOST_SHEETS = 50
_MOST_MERGED = 1_000_000  # cells


class Workbook(NamedTuple):
    shown: dict[str, list[Record]]  # the sheets that have anything in them, by name
    hidden: list[str]


class _Calculation(NamedTuple):
    """What a workbook says of the values that are saved with its formulas."""

    is_pending: bool  # it asks to be calculated on opening, as do those of programs that save a 0 for each formula
    is_stale: bool  # it is calculated only on demand, and was saved without that


def read_workbook(file: str, limit: int, most_rows: int) -> Workbook:
    """Every sheet of the file, which may have `limit` bytes."""
    try:
        with Path(file).open("rb") as stream, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of drawings and styles that are not read
            _check_size(stream, limit)
            values, formulas = (ExcelReader(stream, read_only=True, data_only=only) for only in (True, False))
            with closing(values.archive), closing(formulas.archive):
                values.read()
                formulas.read()
                return _sheets(values, formulas, most_rows)
    except CaseError:
        raise
    except Exception as error:  # the library has no error of its own for a damaged file
        cause = getattr(error, "strerror", None)
        message = f"cannot be read ({cause}); check the path" if cause else "is not a sound .xlsx file; save it again"
        raise refusal(Code.UNREADABLE, message) from None


def _check_size(stream: Any, limit: int) -> None:
    if stream.seek(0, 2) > limit:
        raise refusal(Code.TOO_LARGE, f"is larger than {limit / 1e6:g} MB; keep only the sheet that is needed")
    if sum(entry.file_size for entry in zipfile.ZipFile(stream).infolist()) > MAX_UNPACKED:
        raise refusal(
            Code.TOO_LARGE, f"unpacks to more than {MAX_UNPACKED / 1e6:g} MB; keep only the rows that are needed"
        )


def _sheets(values: Any, formulas: Any, most_rows: int) -> Workbook:
    visible = [sheet for sheet in values.wb.worksheets if sheet.sheet_state == "visible"]
    if len(visible) > _MOST_SHEETS:
        raise refusal(Code.TOO_LARGE, f"has more than {_MOST_SHEETS} sheets; keep only the one that is needed")
    calculation = _calculation(values.archive, values.parser.workbook_part_name)
    parts = {sheet.name: link.target for sheet, link in values.parser.find_sheets()}
    shown = {}
    for sheet in visible:
        if records := list(_records(sheet, formulas.wb[sheet.title], calculation, most_rows)):
            merged = _elements(values.archive, parts[sheet.title], "mergeCell")
            shown[sheet.title] = _with_merged(records, (CellRange(element["ref"]) for element in merged))
    return Workbook(shown, [sheet.title for sheet in values.wb.worksheets if sheet not in visible])


def _elements(archive: zipfile.ZipFile, part: str, tag: str) -> Iterator[Mapping[str, str]]:
    """The attributes of each element with this tag.

    When it streams a sheet, the library skips the merged cells. It also takes every workbook to await calculation.
    """
    with archive.open(part) as stream:
        for _, element in iterparse(stream):
            if element.tag.rpartition("}")[2] == tag:
                yield dict(element.attrib)
            element.clear()


def _calculation(archive: zipfile.ZipFile, part: str) -> _Calculation:
    settings = {name: value for element in _elements(archive, part, "calcPr") for name, value in element.items()}
    is_manual = settings.get("calcMode") == "manual" and settings.get("calcOnSave") in ("0", "false")
    return _Calculation(
        is_pending=settings.get("fullCalcOnLoad") in ("1", "true"),
        is_stale=is_manual or settings.get("calcCompleted") in ("0", "false"),
    )


def _records(sheet: Any, with_formulas: Any, calculation: _Calculation, most_rows: int) -> Iterator[Record]:
    """The rows that hold anything. The size that a sheet states for itself is often wrong, so it is not used."""
    sheet.reset_dimensions()
    with_formulas.reset_dimensions()
    rows = zip(sheet.iter_rows(), with_formulas.iter_rows(), strict=True)
    count = 0
    for number, (cells, formulas) in enumerate(rows, 1):
        if number > _MOST_ROWS or count > most_rows + 100:
            raise refusal(Code.TOO_LARGE, f"has more than {most_rows} rows; split it")
        count += len(cells) // MAX_COLUMNS  # so that very wide empty rows cannot take for ever
        texts = [_text(cell, formula, calculation) for cell, formula in zip(cells, formulas, strict=True)]
        if record := record_of(number, number, texts):
            count += 1
            yield record


def _text(cell: Any, formula: Any, calculation: _Calculation) -> str:
    """The text of a cell. A formula that was never calculated is neither empty nor 0."""
    has_no_value = cell.value is None and cell.data_type != "str"
    is_dummy = calculation.is_pending and not cell.value
    if formula.data_type == "f" and (has_no_value or is_dummy or calculation.is_stale):
        return Uncalculated("=(not calculated)")
    return text_of(cell)


def _with_merged(records: list[Record], ranges: Iterable[Any]) -> list[Record]:
    """The records, each with the values that reach it from the first cell of a merged range."""
    rows = [record.row for record in records]
    merged: list[dict[int, Merged]] = [{} for _ in records]
    count = 0
    for area in ranges:
        first, column = bisect_left(rows, area.min_row), area.min_col - 1
        if rows[first : first + 1] != [area.min_row] or column >= len(records[first].cells):
            continue
        source = Merged(area.min_row, column, records[first].cells[column])
        covered = dict.fromkeys(range(column, min(area.max_col, MAX_COLUMNS)), source)
        for index in range(first, bisect_right(rows, area.max_row)):
            count += len(covered)
            if count > _MOST_MERGED:
                raise refusal(Code.TOO_LARGE, f"has more than {_MOST_MERGED} merged cells; unmerge them")
            merged[index] |= covered
    return [record._replace(merged=cells) for record, cells in zip(records, merged, strict=True)]
