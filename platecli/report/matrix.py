"""The vehicles of a fleet against the zones of a deck."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from platecli.core.names import Verdict
from platecli.report.digest import Digest
from platecli.report.text import Screen, defused, one_line, ratio
from platecli.report.units import Units

_ALLOWED = {Verdict.PASS: "yes", Verdict.FAIL: "NO"}
_WIDEST_NAME = 24


class Matrix(NamedTuple):
    zones: list[str]
    rows: list[tuple[str, list[Digest | None]]]  # a vehicle, and its result in each zone

    @classmethod
    def of(cls, batch: Sequence[Digest]) -> "Matrix":
        """Empty without a fleet."""
        cells = {digest.cell: digest for digest in batch if digest.cell}
        zones = dict.fromkeys(zone for zone, _ in cells)
        vehicles = dict.fromkeys(vehicle for _, vehicle in cells)
        rows = [(vehicle[1], [cells.get((zone, vehicle)) for zone in zones]) for vehicle in vehicles]
        return cls([name for _, name in zones], rows)

    def blocks(self, width: int) -> Iterator["Matrix"]:
        """Of so many zones each."""
        for first in range(0, len(self.zones), width):
            own = slice(first, first + width)
            yield Matrix(self.zones[own], [(vehicle, cells[own]) for vehicle, cells in self.rows])


def allowed(digest: Digest) -> str:
    """A vehicle that could not be checked is not allowed either, and says why."""
    return _ALLOWED.get(digest.verdict, digest.verdict.upper())


def permitted(digest: Digest, units: Units) -> str:
    return f"{units.number(digest.rating.force, 'kN')} {units.name('kN')}" if digest.rating else ""


def cell_rows(matrix: Matrix, *, is_rated: bool) -> Iterator[list[object]]:
    """For a spreadsheet, with its head: a few columns for each zone."""
    heads = ["allowed", "utilisation", "governing", *["rating [kN]"] * is_rated]
    yield ["vehicle", *(f"{zone}: {head}" for zone in matrix.zones for head in heads)]
    for vehicle, cells in matrix.rows:
        row: list[object] = [vehicle]
        for one in cells:
            own = (allowed(one).lower(), one.utilisation, one.headline, one.rating and one.rating.force) if one else ()
            row += [*own, *[None] * len(heads)][: len(heads)]
        yield row


def matrix_text(screen: Screen, matrix: Matrix) -> Iterator[str]:
    """What governs is a number in each cell, which a list below explains."""
    causes: dict[str, int] = {}

    def text(one: Digest | None) -> str:
        if one is None:
            return ""
        cause = causes.setdefault("see above" if one.verdict is Verdict.ERROR else one.headline, len(causes) + 1)
        return f"{allowed(one):3} {ratio(one.utilisation)} [{cause}] {permitted(one, screen.units)}".strip()

    texts = [[text(one) for one in cells] for _, cells in matrix.rows]
    zones = [one_line(zone) for zone in matrix.zones]
    vehicles = [one_line(vehicle) for vehicle, _ in matrix.rows]
    first = min(max(map(len, ["Vehicle", *vehicles])), 2 * _WIDEST_NAME)
    width = max(min(max(map(len, zones)), _WIDEST_NAME), *(len(cell) for row in texts for cell in row))
    count = max((screen.width - first) // (width + 2), 1)
    for start in range(0, len(zones), count):
        for name, cells in zip(["Vehicle", *vehicles], [zones, *texts], strict=True):
            own = (cell.ljust(width) for cell in cells[start : start + count])
            yield defused("  ".join([name.ljust(first), *own]).rstrip()) + "\n"
        yield "\n"
    yield "Allowed or not, utilisation, [what governs]" + ", the most that it may have" * screen.is_rated + "\n"
    yield from (defused(f"[{number}] {one_line(cause)}") + "\n" for cause, number in causes.items())
