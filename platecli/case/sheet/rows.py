"""The rows of a sheet as overrides of a base case. An error names its row and column."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from platecli.case.keys import Raw
from platecli.case.locate import key_path
from platecli.case.ranges import MAX_CASES
from platecli.case.sheet.columns import NAME, Column, column_of, unit_in, with_unit
from platecli.case.sheet.headers import find_header, other_header
from platecli.case.sheet.numbers import Marks, meanings, value_of
from platecli.case.sheet.records import DELIMITERS, Record, column_letter, records, stated_delimiter
from platecli.case.source import read_text
from platecli.case.words import quote, squash
from platecli.core.errors import CaseError, Message, refusal
from platecli.core.names import Code
from platecli.core.results import TableRow

MAX_BYTES = 10_000_000
_HEADER_BYTES = 50_000
_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "average", "mean")
_UNREAD = "this zone has no reading; give its gauged thickness, or its corrosion in a column of that name"
_EMPTY = "empty, so the base case's value holds"
_WORKBOOKS = (".xlsx", ".xlsm")
_OTHER_WORKBOOKS = (".xls", ".xlsb", ".ods", ".numbers")


class CaseRow(NamedTuple):
    place: TableRow
    name: str | None
    overrides: Mapping[str, object]
    columns: Mapping[str, str]  # the words for each column, by the path of its key
    errors: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()

    @property
    def label(self) -> str:
        return self.name or f"row {self.place.number}"

    def blamed(self, message: Message) -> Message | None:
        """A message about the row's case, moved to the cell that caused it; None if no cell did."""
        key = message.key or ""
        cause = next((path for path in self.columns if key == path or key.startswith((f"{path}.", f"{path}["))), None)
        return None if cause is None else _at(self.place, self.columns[cause], message)


def _at(place: TableRow, column: str, message: Message) -> Message:
    where = f"row {place.number}, {column}" if column else f"row {place.number}"
    return message._replace(message=f"{where}: {message.message}", file=place.file, line=place.line)


def _words(index: int, header: str = "") -> str:
    column = f"column {column_letter(index)}"
    return f"{column} ({quote(header)})" if header else column


def read_rows(file: str, tables: Raw, within: str = "") -> list[CaseRow]:
    """`CaseError` for what spoils the whole sheet; a bad cell spoils only its row.

    A header is first looked for in the table `within`.
    """
    try:
        return _read(file, tables, within)
    except CaseError as error:
        raise CaseError([problem._replace(file=file) for problem in error.errors], file) from None


def _of_text(file: str, tables: Raw) -> tuple[list[Record], str]:
    """The records from the header on, and the delimiter."""
    text = read_text(file, MAX_BYTES)
    if text.count("\n") > 100 * MAX_CASES:
        raise refusal(Code.TOO_LARGE, "has more lines than any spreadsheet; check that it is the right file")
    marks = stated_delimiter(text) or [mark for mark in DELIMITERS if mark in text[:_HEADER_BYTES]] or DELIMITERS[0]
    delimiter, skipped = find_header({mark: records(text, mark) for mark in marks}, tables)
    rows = list(islice(records(text, delimiter), skipped + MAX_CASES + 2))
    _check_one_table(rows, skipped, tables)
    return rows[skipped:], delimiter


def _of_workbook(file: str, tables: Raw) -> tuple[list[Record], list[Message]]:
    """The rows from the header on, of the one sheet that has a table; and a warning of any other sheet."""
    from platecli.case.sheet.workbook import read_workbook

    shown, hidden = read_workbook(file, MAX_BYTES, MAX_CASES)
    name, skipped = find_header(shown, tables)
    _check_one_table(shown[name], skipped, tables)
    for other, rows in shown.items():
        if other != name and (header := other_header(rows, None, tables)):
            cause = f"the sheet {quote(name)} has a table, and so has {quote(other)} from row {header.row}"
            raise refusal(Code.AMBIGUOUS, f"{cause}; put all rows on one sheet, or hide the one that is not meant")
    count = len(shown) + len(hidden)
    note = Message(Code.NOT_APPLICABLE, f"of the {count} sheets of {file}, only {quote(name)} is read")
    return shown[name][skipped:], [note] if count > 1 else []


def is_a_workbook(file: str) -> bool:
    """`CaseError` for one of a kind that is not read."""
    suffix = Path(file).suffix.lower()
    if suffix in _OTHER_WORKBOOKS:
        raise refusal(Code.UNREADABLE, "is a workbook of another kind; save it as .xlsx, or the sheet as CSV")
    return suffix in _WORKBOOKS


def _read(file: str, tables: Raw, within: str) -> list[CaseRow]:
    delimiter = ""
    notes: list[Message] = []
    if is_a_workbook(file):
        (header, *body), notes = _of_workbook(file, tables)
    else:
        (header, *body), delimiter = _of_text(file, tables)
    if len(body) > MAX_CASES:
        raise refusal(Code.TOO_LARGE, f"has more than {MAX_CASES} rows; split it")
    body = [record for record in body if record.cells != header.cells]
    units = body.pop(0) if body and _holds_units(body[0]) else None
    total = body.pop() if body and squash(next(filter(None, body[-1].cells))).rstrip(":") in _TOTALS else None
    columns = _columns(file, header, units, body, partial(column_of, tables=tables, within=within))
    if not body:
        raise refusal(Code.NO_CASE, "has no row below its header; add one for each case")
    numeric = [index for index, column in columns.items() if column.quantity]
    marks = meanings((record.cells[i] for record in body for i in numeric if i < len(record.cells)), delimiter)
    width = len(header.cells)
    rows = [
        _row(TableRow(file, record.row, record.line), _unmerged(record, header, columns), columns, marks, width)
        for record in body
    ]
    if total:
        place = TableRow(file, *total[:2])
        notes.append(_at(place, "", Message(Code.NOT_APPLICABLE, "a total is no case, so it is left out")))
    rows[-1] = rows[-1]._replace(warnings=(*rows[-1].warnings, *notes))
    return rows


def _check_one_table(rows: Sequence[Record], skipped: int, tables: Raw) -> None:
    header = rows[skipped]
    if other := other_header(rows, header, tables):
        message = (
            f"row {other.row} heads one table and row {header.row} another; put all rows under one header,"
            " or each table in a file of its own"
        )
        raise CaseError([Message(Code.AMBIGUOUS, message, line=other.line)])


def _unmerged(record: Record, header: Record, columns: Mapping[int, Column]) -> list[str]:
    """The row's cells, with the value of a merged range in each. A name does not spread into other columns."""
    cells = list(record.cells)
    for index, source in record.merged.items():
        is_name = source.column not in columns or columns[source.column].key == NAME
        if index in columns and source.row > header.row and (index == source.column or not is_name):
            cells += [""] * (index + 1 - len(cells))
            cells[index] = source.text
    return cells


def _holds_units(record: Record) -> bool:
    units = [unit_in(cell) for cell in record.cells]
    return None not in (units[1:] or units) and (any(units) or None not in units)


def _columns(
    file: str, header: Record, units: Record | None, body: Sequence[Record], named: Callable[[str], Column]
) -> dict[int, Column]:
    columns: dict[int, Column] = {}
    errors = []
    for index, cell in enumerate(header.cells):
        below = [record.cells[index] for record in body if index < len(record.cells) and record.cells[index]]
        if not cell and (not below or _numbers_the_rows(below)):
            continue
        try:
            if not cell:
                raise refusal(Code.MISSING_KEY, "this column has values but no header; give it a key or delete it")
            unit = unit_in(units.cells[index]) if units and index < len(units.cells) else None
            column = with_unit(named(cell), unit or "")
            if twin := [at for at, other in columns.items() if other.key.path == column.key.path]:
                raise refusal(Code.CONFLICT, f"{_words(twin[0])} holds {column.key.name} already; keep one")
            columns[index] = column
        except CaseError as error:
            hint = " (free text goes under meta.NAME)" if error.errors[0].code is Code.UNKNOWN_KEY else ""
            message = error.errors[0]._replace(message=error.errors[0].message + hint)
            errors.append(_at(TableRow(file, header.row, header.line), _words(index), message))
    if errors:
        raise CaseError(errors)
    return columns


def _numbers_the_rows(cells: Sequence[str]) -> bool:
    return any(list(cells) == [str(first + index) for index in range(len(cells))] for first in (0, 1))


def _row(place: TableRow, cells: Sequence[str], columns: Mapping[int, Column], marks: Marks, width: int) -> CaseRow:
    filled = {index: cells[index] for index in columns if index < len(cells) and cells[index]}
    name = next((str(cell) for index, cell in filled.items() if columns[index].key == NAME), None)
    overrides = {}
    words = {}
    errors = list(_misshapen(place, cells, width, len(filled) - bool(name)))
    for index, cell in filled.items():
        column = columns[index]
        if column.key != NAME:
            words[key_path(column.key.path)] = _words(index, column.header)
            try:
                overrides[column.key.name] = value_of(cell, column, marks)
            except CaseError as error:
                errors.append(_at(place, _words(index, column.header), error.errors[0]._replace(key=column.key.name)))
    kept = []
    given = [columns[index].key.path for index in filled if columns[index].key != NAME]
    for index, column in columns.items():
        if index in filled or column.key == NAME or column.is_free_text:
            continue
        *member, key = column.key.path
        if key != "gauged":
            kept.append(_at(place, _words(index, column.header), Message(Code.EMPTY_CELL, _EMPTY, column.key.name)))
        elif (*member, "corrosion") not in given:
            errors.append(_at(place, _words(index, column.header), Message(Code.MISSING_KEY, _UNREAD, column.key.name)))
    return CaseRow(place, name, overrides, words, tuple(errors), tuple(kept))


def _misshapen(place: TableRow, cells: Sequence[str], width: int, values: int) -> Iterator[Message]:
    if len(cells) > width:
        cause = f"{quote(cells[-1])} stands beyond the last header; a cell that holds the separator needs quotes"
        yield _at(place, _words(len(cells) - 1), Message(Code.CSV_SYNTAX, cause))
    elif not values:
        cause = 'the row has no values; fill it in, delete it, or make it a comment by starting it with "# "'
        yield _at(place, "", Message(Code.MISSING_KEY, cause))
