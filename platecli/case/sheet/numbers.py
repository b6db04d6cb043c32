"""The numbers in a sheet. "1.250" and "1,250" mean what the sheet's other numbers show, and are never guessed."""

import re
from collections.abc import Iterable, Mapping

from platecli.case.overrides import parse_value
from platecli.case.sheet.columns import Column
from platecli.case.sheet.records import Exact, ShownAsFraction, Uncalculated
from platecli.case.units import IN_POUNDS, LENGTH, NUMBER, PER_CENT
from platecli.case.values import Corrosion
from platecli.case.words import quote
from platecli.case.written import ThreeDecimals, unmistakable
from platecli.core.errors import refusal
from platecli.core.names import Code

Marks = Mapping[str, bool]  # whether a mark is decimal, as far as that is known
_EITHER = re.compile(r"(?<![\d.,])(?<!\d[ '’\xa0\u202f])[1-9]\d{0,2}([.,])\d{3}(?![\d.,eE])")
_DECIMAL = re.compile(r"(?<![\d.,])(?:\d+|\d{1,3}([.,])\d{3}(?:\1\d{3})*(?!\1))([.,])\d+(?![\d.,])")
_BARE = re.compile(r"[+\-\u2212]?[.,]?\d[\d\s'’,._/]*(?:[eE][+-]?\d+)?")
_LONGEST = 200


def _is_single(cell: str) -> bool:
    return len(cell) <= _LONGEST and not cell.startswith(("[", "{"))


def meanings(cells: Iterable[str], delimiter: str) -> Marks:
    """What the marks mean, from the one decimal mark that is beyond doubt. Between commas, a point needs no proof."""
    typed = (cell for cell in cells if _is_single(cell) and not isinstance(cell, Exact))
    marks = {match[2] for cell in typed if (match := _DECIMAL.search(_EITHER.sub("", cell)))}
    if len(marks) == 1:
        return {mark: mark in marks for mark in ".,"}
    return {".": True} if delimiter == "," and not marks else {}


def _settled(cell: str, marks: Marks) -> str:
    match = _EITHER.search(cell)
    if match is None:
        return cell
    whole = match[0].replace(match[1], "")
    decimal = match[0].replace(",", ".")
    if match[1] not in marks:
        clear = unmistakable(decimal).replace(".", match[1])
        raise refusal(Code.AMBIGUOUS, f"{quote(cell)} could be {whole} or {decimal}; write {whole} or {clear}")
    return cell.replace(match[0], decimal if marks[match[1]] else whole)


def value_of(cell: str, column: Column, marks: Marks) -> object:
    """A bare number takes the column's unit; a cell with its own unit keeps that."""
    if isinstance(cell, Uncalculated) and not column.is_free_text:
        remedy = "open the workbook in a spreadsheet, recalculate it and save it, or type the value"
        raise refusal(Code.BAD_VALUE, f"this formula was never calculated; {remedy}")
    if column.quantity is None:
        return str(cell) if column.is_free_text else parse_value(column.key, str(cell))
    if not _is_single(cell):
        listed = parse_value(column.key, cell)
        if isinstance(listed, list):
            return [_in_unit(item, column) for item in listed]
        return {key: _in_unit(item, column) for key, item in listed.items()} if isinstance(listed, dict) else listed
    if isinstance(cell, Exact):
        return _of_a_workbook(cell, column)
    text = cell.removeprefix("'")
    if "," not in marks and any(re.match(IN_POUNDS, typed) for typed in (text, f"{text} {column.unit}")):
        text = text.replace(",", "")
    text = _settled(text, marks)
    return _in_unit(parse_value(column.key, text.replace(",", ".") if re.fullmatch(r"\d+,\d+", text) else text), column)


def _of_a_workbook(cell: Exact, column: Column) -> object:
    """A number that a workbook holds. Its point is a decimal point, but its format may show it as something else."""
    digits, _, unit = cell.partition(" ")
    dimension = column.quantity and column.quantity.dimension
    if unit == "%" and dimension is NUMBER:
        return float(digits) if "shares" in column.key.path else float(digits) / 100
    if unit == "%" and (dimension is PER_CENT or isinstance(column.quantity, Corrosion)) and column.unit in ("", "%"):
        return f"{digits} %"
    if unit == "%":
        held = f"{float(digits) / 100:g} {column.unit or (dimension and dimension.bare)}"
        remedy = "give the value itself, in a cell that is not formatted as a percentage"
        raise refusal(
            Code.AMBIGUOUS, f"the cell shows {digits}%, which could be a share of something or {held}; {remedy}"
        )
    if isinstance(cell, ShownAsFraction) and dimension is LENGTH and not (unit or column.unit):
        remedy = 'give the column a unit, as in "[in]" or "[mm]"'
        raise refusal(Code.AMBIGUOUS, f"the cell shows a fraction, so it could be {digits} in or {digits} mm; {remedy}")
    return _in_unit(parse_value(column.key, f"{unmistakable(digits)} {unit}".strip()), column)


def _in_unit(value: object, column: Column) -> object:
    if not column.unit:
        return value
    if isinstance(value, ThreeDecimals):
        return f"{value:.3f} {column.unit}"
    if isinstance(value, str):
        return f"{value} {column.unit}" if _BARE.fullmatch(value) else value
    return f"{unmistakable(str(value))} {column.unit}" if type(value) in (int, float) else value
