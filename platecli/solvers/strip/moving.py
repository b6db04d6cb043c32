"""The highest utilisations for many positions of one moving load. Each line across is solved once for all its x."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from platecli.core.loads import Patch
from platecli.core.names import CheckId
from platecli.solvers.arrays import Array
from platecli.solvers.strip.rows import rows_of
from platecli.solvers.strip.utilisation import UtilisationField

Offset = tuple[float, float]
_BATCH_NUMBERS = 1_000_000


class WebTops(NamedTuple):
    """Stands for the stress where the webs meet the plate. At a girder a coarse model underrates it."""


class MovingLoad:
    """Patches that move over a model, among others that stay where they are."""

    def __init__(self, field: UtilisationField) -> None:
        self._field = field
        self._respond = lru_cache(maxsize=2)(field.model.respond)

    def highest(
        self,
        checks: Sequence[CheckId | WebTops],
        moving: Sequence[Patch],
        fixed: tuple[Patch, ...],
        offsets: Sequence[Offset],
    ) -> list[list[float]]:
        """The highest utilisation on the deck [offset, check], with the moving patches at each offset in x and y."""
        field = self._field
        model = field.model
        rows = rows_of(moving)
        per_variant = 7 * len(model.series.sampled_k) * len(model.xi) * len(model.mesh.strips)
        most_variants = max(_BATCH_NUMBERS // (per_variant * (len(rows) + len(model.girders))), 1)
        steady = self._respond(fixed) if fixed else None
        highest: dict[Offset, list[float]] = {}
        for xs, lines in grids(offsets, most_variants):
            terms = model.load(rows, lines)
            amplitudes = model.amplitudes(rows, xs)
            reactions = model.reactions(terms.displacements, amplitudes)
            for x, response in zip(xs, model.responses(terms, rows, amplitudes, reactions, most_variants), strict=True):
                stations = field.stations([*fixed, *(patch.moved(x, 0) for patch in moving)], 4)
                fields = field.beside_girders(response.fields(stations, steady), stations)
                values = np.array([self._read(check, fields, stations) for check in checks]).T
                highest.update(zip(((x, y) for y in lines.tolist()), values.tolist(), strict=True))
        return [highest[offset] for offset in offsets]

    def _read(self, aim: CheckId | WebTops, fields: Array, stations: Array) -> Array:
        if isinstance(aim, CheckId):
            return self._field.read(aim, fields, stations).highest()
        return np.asarray(self._field.stress(self._field.web_tops, fields[:, :, :1]).max(axis=(0, 1, 2)))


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
