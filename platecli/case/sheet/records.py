"""CSV text as numbered rows of trimmed cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from platecli.core.errors import CaseError, Message
from platecli.core.names import Code

DELIMITERS = ";\t,|"
MAX_COLUMNS = 200


class Exact(str):
    """A number that a workbook holds as one, so that its point is a decimal point."""

    __slots__ = ()


class ShownAsFraction(Exact):
    """A workbook's number that its format shows as a fraction, such as 0.125 as 1/8."""

    __slots__ = ()


class Uncalculated(str):
    """A workbook's formula whose saved value cannot be trusted."""

    __slots__ = ()


class Merged(NamedTuple):
    """The first cell of a merged range, which holds its value."""

    row: int
    column: int
    text: str


class Record(NamedTuple):
    row: int  # as a spreadsheet counts
    line: int  # as an editor does
    cells: tuple[str, ...]
    merged: Mapping[int, Merged] = {}  # by the index of each cell that is in a merged range


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def stated_delimiter(text: str) -> str | None:
    """Excel's `sep=;` on the first line."""
    match = re.match(rf'"?sep=([{DELIMITERS}])"?[^\w\n]*\n', text[:1000], re.IGNORECASE)
    return match[1] if match else None


def _trimmed(cell: str) -> str:
    """A cell without padding, or the ="..." that keeps a spreadsheet from converting it."""
    cell = cell.replace("\ufeff", "").replace("\u200b", "").strip()
    return cell[2:-1].strip() if cell.startswith('="') and cell.endswith('"') else cell


def record_of(row: int, line: int, raw: Iterable[str]) -> Record | None:
    """A row without its empty last cells. None for an empty row or a comment."""
    cells = [cell if isinstance(cell, Exact | Uncalculated) else _trimmed(cell) for cell in raw]
    while cells and not cells[-1]:
        cells.pop()
    if len(cells) > MAX_COLUMNS:
        message = f"row {row} has more than {MAX_COLUMNS} columns; keep those that change"
        raise CaseError([Message(Code.TOO_LARGE, message, line=line)])
    is_comment = len(cells) == 1 and cells[0].startswith("# ")
    return Record(row, line, tuple(cells)) if cells and not is_comment else None


def records(text: str, delimiter: str) -> Iterator[Record]:
    """A quote that runs on would swallow rows, so it is refused."""
    padless = re.sub(rf'" {{1,200}}(?=[{delimiter}\n]|$)', '"', text)
    reader = csv.reader(io.StringIO(padless), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for row, raw in enumerate(reader, 0 if stated_delimiter(text) else 1):
            record = record_of(row, line, raw if row else [])
            cells = record.cells if record else ()
            if any("\n" in cell and cell.count(delimiter) >= max(len(raw) - 1, 2) for cell in cells):
                raise csv.Error("a quoted cell runs over whole rows")
            if record:
                yield record
            line = reader.line_num + 1
    except csv.Error as error:
        message = f'not valid CSV ({error}); close each " that opens a cell, and double any inside one'
        raise CaseError([Message(Code.CSV_SYNTAX, message, line=line)]) from None
