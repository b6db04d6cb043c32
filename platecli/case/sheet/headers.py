"""The header of a sheet's table, and the headers of further tables, whose rows would be lost or misread."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from itertools import islice

from platecli.case.keys import Raw
from platecli.case.sheet.columns import is_a_label, names_a_key, names_a_value
from platecli.case.sheet.records import Record
from platecli.core.errors import CaseError, Message, refusal
from platecli.core.names import Code

HEADER_WITHIN = 30


def find_header(readings: Mapping[str, Iterable[Record]], tables: Raw) -> tuple[str, int]:
    """The reading, and the number of rows above its header: that is the first of the rows with the most keys."""
    is_key = cache(lambda cell: names_a_key(cell, tables))
    best = (0, 0)
    header = None
    faults: list[Message] = []
    for name, reading in readings.items():
        try:
            for index, record in enumerate(islice(reading, HEADER_WITHIN)):
                named = [cell for cell in record.cells if cell and not cell[0].isdigit()]
                if len(named) >= best[0] and (score := (sum(map(is_key, named)), len(named))) > best and score[0]:
                    best = score
                    header = (name, index)
        except CaseError as error:
            faults += error.errors
    if header:
        return header
    if faults:
        raise CaseError(faults[:1])
    message = f"has no header in its first {HEADER_WITHIN} rows; head each column with a key, such as plate.thickness"
    raise refusal(Code.UNKNOWN_KEY, message)


def other_header(records: Sequence[Record], header: Record | None, tables: Raw) -> Record | None:
    """The first row that heads a table, and is neither `header` nor a repetition of it."""
    is_key = cache(lambda cell: names_a_value(cell, tables))
    for index, record in enumerate(records):
        if header and record.cells == header.cells:
            continue
        below = [row for row in records[index + 1 : index + 3] if not (header and record.row < header.row <= row.row)]
        if below and _is_a_header(record, is_key) and _has_values(record, below):
            return record
    return None


def _is_a_header(record: Record, is_key: Callable[[str], bool]) -> bool:
    """Whether it has no number, and keys or labels in most of its cells, with the key of a value among them."""
    cells = [cell for cell in record.cells if cell]
    if any(re.match(r"[-+.,\[]?\d", cell) for cell in cells):
        return False
    others = [cell for cell in cells if not is_a_label(cell)]
    if len(others) == len(cells) > 1 and not any(map(is_key, others[1:])):  # the first may be one of many rows' names
        return _is_dotted(others[0]) and is_key(others[0])
    keys = [cell for cell in others if is_key(cell)]
    return any(map(_is_dotted, keys)) or (bool(keys) and 2 * (len(others) - len(keys)) < len(cells))


def _is_dotted(cell: str) -> bool:
    """Whether it is written as no value is, like plate.thickness."""
    return bool(re.match(r"[a-zA-Z]+\.[a-zA-Z]", cell))


def _has_values(header: Record, below: Sequence[Record]) -> bool:
    """Whether values follow. A lone key may be a title, so below it only a number, a grade or a profile counts."""
    filled = [index for index, cell in enumerate(header.cells) if cell and not is_a_label(cell)]
    cells = [row.cells[index] for row in below for index in filled if index < len(row.cells) and row.cells[index]]
    if sum(map(bool, header.cells)) > 1 or _is_dotted(header.cells[-1]):
        return bool(cells)
    return any(re.fullmatch(r"[A-Z]{0,3} ?\d.*", cell) for cell in cells)
