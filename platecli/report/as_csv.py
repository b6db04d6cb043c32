"""Results as CSV. Text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

from platecli.report import cells
from platecli.report.digest import Digest
from platecli.report.matrix import Matrix, cell_rows
from platecli.report.text import Screen, is_number, one_line
from platecli.study.batch import Checked

_FORMULA = re.compile(r"(^\s*|;\s*)(?=[=+\-@＝＋－＠])")  # a spreadsheet may also part cells at a semicolon


def _cell(value: object) -> object:
    if isinstance(value, float):
        return float(f"{value:.8g}")
    return value if value is None or is_number(value) else _FORMULA.sub(r"\1'", one_line(str(value)))


def line(row: Iterable[object], end: str = "\n") -> str:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerow(map(_cell, row))
    return text.getvalue()[:-1] + end


def of_case(screen: Screen, checked: Checked) -> str:
    in_matrix = checked.task.vehicle and not screen.details
    return "" if in_matrix else "".join(map(line, cells.rows_of(screen, checked.result)))


def of_batch(screen: Screen, batch: Sequence[Digest]) -> Iterator[str]:
    """The rows of all the cases. A fleet gives its matrix instead, unless the details are asked for."""
    if not screen.details and (matrix := Matrix.of(batch)).rows:
        yield from map(line, cell_rows(matrix, is_rated=screen.is_rated))
        yield from (line([digest.label, digest.verdict, None, digest.headline]) for digest in batch if not digest.cell)
        return
    columns = cells.varied_columns(batch)
    yield line([*columns, *cells.heads(screen)])
    for index, digest in enumerate(batch):
        head = line([values[index] for values in columns.values()], ",") if columns else ""
        yield from (head + row for row in digest.text.splitlines(keepends=True))
