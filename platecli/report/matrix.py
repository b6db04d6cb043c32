"""The vehicles of a fleet against the zones of a deck."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from platecli.core.names import Verdict
from platecli.report.digest import Digest
from platecli.report.rating import tonnes
from platecli.report.text import Screen, defused, joined, one_line, ratio
from platecli.report.units import Units

_ALLOWED = {Verdict.PASS: "yes", Verdict.FAIL: "NO"}
_WIDEST_NAME = 24


class Matrix(NamedTuple):
    zones: list[str]
    rows: list[tuple[str, list[Digest | None]]]  # a vehicle, and its result in each zone

    @classmethod
    def of(cls, batch: Sequence[Digest]) -> "Matrix":
        """The matrix of a batch, which is empty without a fleet."""
        cells = {digest.cell: digest for digest in batch if digest.cell}
        zones = dict.fromkeys(zone for zone, _ in cells)
        vehicles = dict.fromkeys(vehicle for _, vehicle in cells)
        rows = [(vehicle[1], [cells.get((zone, vehicle)) for zone in zones]) for vehicle in vehicles]
        return cls([name for _, name in zones], rows)

    def blocks(self, width: int) -> Iterator["Matrix"]:
        """The matrix in blocks of so many zones each."""
        for first in range(0, len(self.zones), width):
            shown = slice(first, first + width)
            yield Matrix(self.zones[shown], [(vehicle, cells[shown]) for vehicle, cells in self.rows])


def allowed(digest: Digest) -> str:
    """A vehicle that could not be checked is not allowed either, and says why."""
    return _ALLOWED.get(digest.verdict, digest.verdict.upper())


def permitted(digest: Digest, units: Units) -> str:
    """The permitted load in tonnes, or in kips; a pressure as such."""
    if digest.rating is None:
        return ""
    if digest.rating.pressure:
        return units.amount(digest.rating.pressure, "kN/m2")
    return units.amount(digest.rating.force, "kN") if units.us else f"{tonnes(digest.rating):g} t"


def counted(cells: Sequence[Digest | None]) -> str:
    """What a vehicle's rating is the force of."""
    return next((cell.rating.counted for cell in cells if cell and cell.rating), "")


def renewals(matrix: Matrix, units: Units) -> list[str]:
    """For each zone, the thickness that its plate needs for all the vehicles; none if no plate is gauged."""

    def of_zone(cells: Sequence[Digest | None]) -> str:
        found = [cell.renewal for cell in cells if cell and cell.renewal]
        if len(found) < len(cells):
            return ""
        needed = max(renewal.thickness or math.inf for renewal in found)
        needs = units.amount(needed, "mm") if math.isfinite(needed) else "more than new"
        return f"has {units.amount(found[0].gauged, 'mm')}, needs {needs}"

    texts = [of_zone(cells) for cells in zip(*(cells for _, cells in matrix.rows), strict=True)]
    return texts if any(texts) else []


def cell_rows(matrix: Matrix, *, is_rated: bool) -> Iterator[list[object]]:
    """The matrix as rows for a spreadsheet, with its head: a few columns for each zone."""
    heads = ["allowed", "utilisation", "governing", *(["rating [kN]", "rating [t]"] if is_rated else [])]
    yield ["vehicle", *(f"{zone}: {head}" for zone in matrix.zones for head in heads)]
    for vehicle, cells in matrix.rows:
        row: list[object] = [vehicle]
        for cell in cells:
            rated = (cell.rating.force, tonnes(cell.rating)) if cell and cell.rating else ()
            values = (allowed(cell).lower(), cell.utilisation, cell.headline, *rated) if cell else ()
            row += [*values, *[None] * len(heads)][: len(heads)]
        yield row


def matrix_text(screen: Screen, matrix: Matrix) -> Iterator[str]:
    """What governs is a number in each cell, which a list below explains."""
    causes: dict[str, int] = {}

    def text(digest: Digest | None) -> str:
        if digest is None:
            return ""
        cause = causes.setdefault("see above" if digest.verdict is Verdict.ERROR else digest.headline, len(causes) + 1)
        return f"{allowed(digest):3} {ratio(digest.utilisation)} [{cause}] {permitted(digest, screen.units)}".strip()

    texts = [[text(cell) for cell in cells] for _, cells in matrix.rows]
    zones = [one_line(zone) for zone in matrix.zones]
    vehicles = [joined(", ", one_line(name), counted(cells).rpartition(" ")[2]) for name, cells in matrix.rows]
    if plates := renewals(matrix, screen.units):
        texts.append(plates)
        vehicles.append("Plate, for all of these")
    first = min(max(map(len, ["Vehicle", *vehicles])), 2 * _WIDEST_NAME)
    width = max(min(max(map(len, zones)), _WIDEST_NAME), *(len(cell) for row in texts for cell in row))
    count = max((screen.width - first) // (width + 2), 1)
    for start in range(0, len(zones), count):
        for name, cells in zip(["Vehicle", *vehicles], [zones, *texts], strict=True):
            padded = (cell.ljust(width) for cell in cells[start : start + count])
            yield defused("  ".join([name.ljust(first), *padded]).rstrip()) + "\n"
        yield "\n"
    rating = ", the most on each of what follows its name" if screen.is_rated else ""
    yield f"Allowed or not, utilisation, [what governs]{rating}\n"
    yield from (defused(f"[{number}] {one_line(cause)}") + "\n" for cause, number in causes.items())
