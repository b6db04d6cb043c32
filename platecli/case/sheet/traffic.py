"""A sheet of measured traffic: a row for each vehicle, or for each class with its count. In kN and mm."""

import re
from array import array
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice, product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from platecli.case import units
from platecli.case.keys import Content, Key
from platecli.case.sheet.columns import Column, is_a_label, readings_of, unit_in, with_unit
from platecli.case.sheet.headers import HEADER_WITHIN
from platecli.case.sheet.numbers import Marks, meanings, value_of
from platecli.case.sheet.records import DELIMITERS, Record, column_letter, records, stated_delimiter
from platecli.case.sheet.rows import is_a_workbook
from platecli.case.source import read_text
from platecli.case.values import Quantity
from platecli.case.words import quote, squash
from platecli.core.errors import CaseError, Message, refusal
from platecli.core.names import Code

MAX_ROWS = 1_000_000
MAX_AXLES = 16
MAX_BYTES = 150_000_000
TYRES = {"single": 1, "twin": 2, "wide": 3}
_TYRE_WORDS = TYRES | {"a": 1, "b": 2, "c": 3, "1": 1, "2": 2, "dual": 2, "widesingle": 3, "supersingle": 3}
_READERS = {
    "count": Quantity(units.NUMBER, 0, 1e12),
    "axle": Quantity(units.FORCE, 0, 1000),
    "gap": Quantity(units.LENGTH, 0, 50_000),
}
_HEADERS = {
    "count": "(?:count|passages|share)()",
    "axle": r"(?:axle|axleload|load)(\d\d?)",
    "gap": r"(?:gap|spacing)(\d\d?)",
    "tyres": r"(?:tyres?|tires?)(\d\d?)",
}
_UNREAD = "class", "type", "date", "time", "speed"
_MOST_ERRORS = 20
_LEAST_GAP = 500.0
_IN_DOUBT = {"axle": (30.0, "t", "kN"), "gap": (900.0, "cm", "mm")}  # if no bare number of a column is larger
Numbers = NDArray[np.float64]


class Vehicles(NamedTuple):
    rows: NDArray[np.intc]  # as a spreadsheet counts
    counts: Numbers
    loads: Numbers  # [vehicle, axle], and 0 beyond the last
    gaps: Numbers  # from each axle to the next
    tyres: Numbers  # as in `TYRES`, or 0 where they are not given


class _Cells:
    """One column. Each of its texts is read once, as a long table has few that differ."""

    def __init__(self, index: int, kind: str, number: int, column: Column) -> None:
        self.index = index
        self.kind = kind
        self.number = number
        self.column = column
        self.texts: dict[str, int] = {}
        self.codes = array("i")

    def value(self, text: str, marks: Marks) -> float:
        if self.kind == "tyres":
            if text and squash(text) not in _TYRE_WORDS:
                raise refusal(Code.UNKNOWN_NAME, f"{quote(text)} is no kind of tyre; use {', '.join(TYRES)}")
            return _TYRE_WORDS.get(squash(text), 0)
        if not text and self.kind == "count":
            raise refusal(Code.MISSING_KEY, "the count is missing; give it, or delete the row")
        return _READERS[self.kind].read(value_of(text, self.column, marks), []) if text else 0.0


class _Sheet:
    def __init__(self, header: Record, body: Iterable[Record], delimiter: str) -> None:
        self._delimiter = delimiter
        self._errors: list[Message] = []
        self._rows = array("i")
        self._lines = array("i")
        self._columns = list(self._named(header))
        self._unnamed = [index for index, cell in enumerate(header.cells) if not cell]
        for record in body:
            if record.cells != header.cells and not self._takes_units(record):
                self._add(record, len(header.cells))
        self._raise()
        if not self._rows:
            raise refusal(Code.NO_LOAD, "has no row below its header; add one for each vehicle")

    def _refuse(self, row: int, line: int, index: int | None, code: Code, cause: str) -> None:
        where = f"row {row}" if index is None else f"row {row}, column {column_letter(index)}"
        self._errors.append(Message(code, f"{where}: {cause}", line=line))
        if len(self._errors) == _MOST_ERRORS:
            self._raise()

    def _raise(self) -> None:
        if self._errors:
            raise CaseError(self._errors)

    def _named(self, header: Record) -> Iterator[_Cells]:
        seen = set()
        for index, cell in enumerate(header.cells):
            kind, number, unit = _meaning(cell)
            try:
                if kind is None:
                    if cell and not is_a_label(cell) and squash(readings_of(cell)[-1][0]) not in _UNREAD:
                        remedy = "use count, axle 1, gap 1 and tyres 1, or put meta. before one that is not to be read"
                        raise refusal(Code.UNKNOWN_KEY, f"{quote(cell)} is no column of traffic; {remedy}")
                    continue
                if (kind, number) in seen or not 0 <= number < MAX_AXLES:
                    raise refusal(Code.CONFLICT, f"give each column once, and number them from 1 to {MAX_AXLES}")
                seen.add((kind, number))
                key = Key(("loads", kind), cell, Content(_READERS.get(kind)))
                yield _Cells(index, kind, number, with_unit(Column(cell, key), "" if kind == "count" else unit))
            except CaseError as error:
                self._refuse(header.row, header.line, index, *error.errors[0][:2])
        self._raise()

    def _takes_units(self, record: Record) -> bool:
        """Whether this is a row of units right below the header."""
        found = [] if self._rows else [unit_in(cell) for cell in record.cells]
        if None in found or not any(found):
            return False
        for cells in (cells for cells in self._columns if cells.index < len(found)):
            cells.column = with_unit(cells.column, found[cells.index] or "")
        return True

    def _add(self, record: Record, width: int) -> None:
        if len(self._rows) == MAX_ROWS:
            raise refusal(Code.TOO_LARGE, f"has more than {MAX_ROWS} rows; split it between loads")
        texts = record.cells + ("",) * (width - len(record.cells))
        numbering = "", str(len(self._rows)), str(len(self._rows) + 1)
        if len(texts) > width or any(texts[index] not in numbering[: 1 if index else 3] for index in self._unnamed):
            cause = "a cell has no header; give its column one. A cell that holds the separator needs quotes"
            self._refuse(record.row, record.line, None, Code.CSV_SYNTAX, cause)
        self._rows.append(record.row)
        self._lines.append(record.line)
        for cells in self._columns:
            text = record.merged[cells.index].text if cells.index in record.merged else texts[cells.index]
            cells.codes.append(cells.texts.setdefault(text, len(cells.texts)))

    def _refuse_rows(self, are_wrong: NDArray[np.bool_], index: int | None, code: Code, cause: str) -> None:
        for number in np.flatnonzero(are_wrong)[:_MOST_ERRORS].tolist():
            self._refuse(self._rows[number], self._lines[number], index, code, cause)

    def _values(self, cells: _Cells, marks: Marks) -> Numbers:
        codes = np.frombuffer(cells.codes, np.intc)
        values = np.zeros(len(cells.texts))
        for text, code in cells.texts.items():
            try:
                values[code] = cells.value(text, marks)
            except CaseError as error:
                self._refuse_rows(codes == code, cells.index, *error.errors[0][:2])
        return values[codes]

    def vehicles(self) -> Vehicles:
        marks = meanings((text for cells in self._columns for text in cells.texts), self._delimiter)
        shape = len(self._rows), 1 + max(cells.number for cells in self._columns)
        values = {kind: np.zeros(shape) for kind in ("axle", "gap", "tyres")}
        values["count"] = np.ones((len(self._rows), 1))
        for cells in self._columns:
            values[cells.kind][:, cells.number] = self._values(cells, marks)
        self._raise()
        found = Vehicles(np.array(self._rows), values["count"][:, 0], values["axle"], values["gap"], values["tyres"])
        self._check(found)
        return found

    def _check(self, found: Vehicles) -> None:
        has_axle = found.loads > 0
        has_next = np.pad(has_axle[:, 1:], ((0, 0), (0, 1)))
        faults = {
            "an axle has no load; give them from axle 1 on": ~has_axle[:, 0] | (has_next & ~has_axle).any(axis=1),
            f"each gap between two axles must be at least {_LEAST_GAP:g} mm; a bare number is in mm, or head the"
            ' column "gap 1 [m]"': (has_next & (found.gaps < _LEAST_GAP)).any(axis=1),
            "a gap leads to no axle; gap 1 lies between axles 1 and 2": (~has_next & (found.gaps > 0)).any(axis=1),
        }
        for cause, are_wrong in faults.items():
            self._refuse_rows(np.asarray(are_wrong), None, Code.BAD_VALUE, cause)
        self._raise()
        for cells in (cells for cells in self._columns if cells.kind in _IN_DOUBT and not cells.column.unit):
            least, other, bare = _IN_DOUBT[cells.kind]
            is_bare = np.array([not re.search("[a-zA-Z]", text) for text in cells.texts])[cells.codes]
            values = (found.loads if cells.kind == "axle" else found.gaps)[is_bare, cells.number]
            if 0 < values.max(initial=0.0) < least:
                header = cells.column.header
                cause = f"the numbers under {quote(header)} could be in {other} or {bare}"
                raise refusal(Code.AMBIGUOUS, f'{cause}; head it "{header} [{other}]" or "{header} [{bare}]"')
        if not found.counts.any():
            raise refusal(Code.NO_LOAD, "has no vehicle with a count above 0")


def _meaning(header: str) -> tuple[str | None, int, str]:
    """The kind of a column, the axle that it is of from 0, and its unit."""
    for (text, unit), (kind, pattern) in product(readings_of(header), _HEADERS.items()):
        if match := re.fullmatch(pattern, squash(text)):
            return kind, int(match[1] or 1) - 1, unit
    return None, 0, ""


def _header(rows: Iterator[Record]) -> Record | None:
    """The rows are used up as far as it. A vehicle above it would be lost, so that is refused."""
    above: list[Record] = []
    for record in islice(rows, HEADER_WITHIN):
        if ("axle", 0) in (_meaning(cell)[:2] for cell in record.cells):
            for row in (row for row in above if sum(bool(re.fullmatch(r"[\d.,]+", cell)) for cell in row.cells) > 2):
                message = f"row {row.row} has numbers, and stands above the header; move it below, or delete it"
                raise CaseError([Message(Code.AMBIGUOUS, message, line=row.line)])
            return record
        above.append(record)
    return None


def _readings(file: str) -> Iterator[tuple[Iterator[Record], str]]:
    """Each sheet of a workbook; or a text with each delimiter, the likeliest first."""
    if is_a_workbook(file):
        from platecli.case.sheet.workbook import read_workbook

        sheets = read_workbook(file, MAX_BYTES, MAX_ROWS).shown
        if len(sheets) > 1:
            cause = f"the sheets {' and '.join(map(quote, sheets))} may all have traffic"
            raise refusal(Code.AMBIGUOUS, f"{cause}; put it on one, and hide the others")
        yield from ((iter(rows), "") for rows in sheets.values())
        return
    text = read_text(file, MAX_BYTES)
    heading = next((line for line in text[:50_000].split("\n") if re.search(r"(?i)(axle|load)\W*_?1", line)), "")
    for delimiter in stated_delimiter(text) or sorted(DELIMITERS, key=lambda mark: -heading.count(mark)):
        yield records(text, delimiter), delimiter


def read_traffic(path: Path) -> Vehicles:
    """`CaseError` for the rows that cannot be read. None is left out."""
    try:
        stamp = (path.stat().st_mtime_ns, path.stat().st_size) if path.is_file() else None
        return _read(str(path), stamp)
    except CaseError as error:
        raise CaseError(problem._replace(file=str(path)) for problem in error.errors) from None


@lru_cache(maxsize=2)
def _read(file: str, _stamp: object) -> Vehicles:
    """A rating or a sweep reads its case many times."""
    for rows, delimiter in _readings(file):
        if header := _header(rows):
            return _Sheet(header, rows, delimiter).vehicles()
    cause = f"has no header in its first {HEADER_WITHIN} rows"
    raise refusal(Code.UNKNOWN_KEY, f"{cause}; head the columns count, axle 1, axle 2, gap 1, tyres 1 and so on")
