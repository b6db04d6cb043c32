"""The highest utilisations for many positions of one moving load. Each line across is solved once for all its x."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from platecli.core.loads import Patch
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.strip.element import COMPONENTS
from platecli.solvers.strip.rows import rows_of
from platecli.solvers.strip.utilisation import Aim, UtilisationField

Offset = tuple[float, float]
_BATCH_NUMBERS = 1_000_000


class MovingLoad:
    """Patches that move over a model, among others that stay where they are."""

    def __init__(self, field: UtilisationField) -> None:
        self._field = field
        self._respond = lru_cache(maxsize=2)(field.model.respond)

    def highest(
        self,
        aims: Sequence[Aim],
        moving: Sequence[Patch],
        fixed: tuple[Patch, ...],
        offsets: Sequence[Offset],
    ) -> list[list[float]]:
        """The highest utilisation on the deck [offset, aim], with the moving patches at each offset in x and y."""
        field = self._field
        model = field.model
        strips = model.strips
        rows = rows_of(moving)
        per_variant = COMPONENTS * len(strips.series.sampled_k) * len(strips.xi) * len(strips.mesh.strips)
        most_variants = max(_BATCH_NUMBERS // (per_variant * (len(rows) + len(strips.girders))), 1)
        steady = self._respond(fixed) if fixed else None
        highest: dict[Offset, list[float]] = {}
        for xs, lines in grids(offsets, most_variants):
            for x, response in zip(xs, model.moved(rows, xs, lines, most_variants), strict=True):
                stations = field.stations([*fixed, *(patch.moved(x, 0) for patch in moving)], 4)
                fields = field.fields(response, stations, steady)
                values = np.array([field.of_aim(aim, fields, stations).highest() for aim in aims]).T
                highest.update(zip(((x, y) for y in lines.tolist()), values.tolist(), strict=True))
        return [highest[offset] for offset in offsets]


def grids(offsets: Sequence[Offset], most_lines: int) -> Iterator[tuple[list[float], Array]]:
    """The offsets as grids of x by y."""
    by_line: dict[float, set[float]] = defaultdict(set)
    for x, y in offsets:
        by_line[y].add(x)
    by_stations: dict[tuple[float, ...], list[float]] = defaultdict(list)
    for y, xs in sorted(by_line.items()):
        by_stations[tuple(sorted(xs))].append(y)
    for stations, lines in by_stations.items():
        for batch in np.array_split(np.array(lines), -(-len(lines) // most_lines)):
            yield list(stations), batch
