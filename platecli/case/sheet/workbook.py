"""The sheets of an .xlsx workbook as numbered rows of cells."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from platecli.case.ranges import MAX_CASES
from platecli.case.sheet.columns import unit_in
from platecli.case.sheet.records import MAX_COLUMNS, Exact, Record, record_of
from platecli.core.errors import CaseError, refusal
from platecli.core.names import Code

MAX_UNPACKED = 50_000_000
_MOST_ROWS = 1_048_576  # of any spreadsheet
_MOST_SHEETS = 50
_FORMAT_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"'
    r"|\[\$(?P<currency>[^]-]*)[^]]*\]"
    r"|(?P<hidden>\[[^]]*\]|[_*].)"  # a colour, a condition or padding
    r"|(?P<digits>General|[Ee][+-]|[0#?@])"
    r"|\\?(?P<other>.)",
    re.IGNORECASE,
)


def sheets(file: str, limit: int) -> dict[str, list[Record]]:
    """Those that are not hidden, by name. `limit` is on the file's bytes."""
    try:
        with Path(file).open("rb") as stream, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of drawings and styles that are not read
            _check_size(stream, limit)
            from openpyxl import load_workbook

            values, formulas = (load_workbook(stream, read_only=True, data_only=only) for only in (True, False))
            with closing(values), closing(formulas):
                shown = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"][:_MOST_SHEETS]
                return {sheet.title: list(_records(sheet, formulas[sheet.title])) for sheet in shown}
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


def _records(sheet: Any, with_formulas: Any) -> Iterator[Record]:
    """The size that a sheet states for itself is often wrong, so it is not used."""
    for own in (sheet, with_formulas):
        own.reset_dimensions()
    rows = zip(sheet.iter_rows(), with_formulas.iter_rows(), strict=True)
    count = 0
    for number, (cells, formulas) in enumerate(rows, 1):
        if number > _MOST_ROWS or count > MAX_CASES + 100:
            raise refusal(Code.TOO_LARGE, f"has more than {MAX_CASES} rows; split it")
        count += len(cells) // MAX_COLUMNS  # so that very wide empty rows cannot take for ever
        texts = [_text(cell, formula) for cell, formula in zip(cells, formulas, strict=True)]
        if record := record_of(number, number, texts):
            count += 1
            yield record


def _text(cell: Any, formula: Any) -> str:
    """A number keeps the words that its format shows. A formula that was never calculated is no empty cell."""
    value = cell.value
    if value is None:
        return "=(not calculated)" if formula.data_type == "f" and cell.data_type != "str" else ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).removesuffix(" 00:00:00")
    before, after = _shown_around(cell.number_format)
    if unit := unit_in(before + after):
        return Exact(f"{value:.15g} {unit}")
    return Exact(f"{before} {value:.15g} {after}".strip())


def _shown_around(number_format: str) -> tuple[str, str]:
    """The words that a format puts before and after the digits. One that is no unit then makes the cell an error."""
    sides = ["", ""]
    has_digits = False
    for token in _FORMAT_TOKEN.finditer(number_format[:255]):
        if token[0] == ";":
            break
        if token["digits"]:
            has_digits = True
            sides[1] = ""
        elif not token["hidden"]:
            sides[has_digits] += token["quoted"] or token["currency"] or token["other"] or ""
    before, after = (side.strip() if re.search(r"[^\W\d]|[\"'′″”]", side) else "" for side in sides)
    return before, after
