"""Two ways to halve a model's elements into nested substructures."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import compress

import numpy as np

from platecli.solvers.deck.substructures import HELD, Element, Nest

_CELLS_IN_A_LEAF = 2
_LARGE_CELL = 700  # freedoms of its elements, beyond which its parts are condensed first
_ALIGNED = 4  # cells: a long range is cut at a multiple of this, so that its pieces repeat
_LONG_EDGE = 1.5  # a cell's edge along the first axis has about so many times the freedoms of the other
_FREEDOMS_IN_A_LEAF = 400
_TRIED_CUTS = np.linspace(0.2, 0.8, 9)


def on_a_grid(elements: Sequence[Element]) -> Nest:
    """An element's place is its cell's row and column, and its part of that. Equal cells give equal pieces."""
    cells: dict[tuple[float, ...], dict[float, list[Element]]] = defaultdict(lambda: defaultdict(list))
    for element in elements:
        cells[element.place[:2]][element.place[2]].append(element)

    def of_cell(row: int, column: int) -> Nest:
        parts = list(cells[row, column].values())
        every = [element for part in parts for element in part]
        return [parts] if sum(len(element.freedoms) for element in every) > _LARGE_CELL else every

    def divided(rows: range, columns: range) -> Nest:
        if len(rows) * len(columns) <= _CELLS_IN_A_LEAF:
            return [part for row in rows for column in columns for part in of_cell(row, column)]
        if len(rows) > 1 and _LONG_EDGE * len(rows) >= len(columns):
            return list(filter(None, (divided(half, columns) for half in _halves(rows))))
        return list(filter(None, (divided(rows, half) for half in _halves(columns))))

    rows, columns = np.max(list(cells), axis=0) + 1
    return divided(range(rows), range(columns))


def _halves(cells: range) -> tuple[range, range]:
    middle = _ALIGNED * round(len(cells) / (2 * _ALIGNED)) if len(cells) > _ALIGNED else (len(cells) + 1) // 2
    return cells[:middle], cells[middle:]


def at_thinnest_cuts(elements: Sequence[Element]) -> Nest:
    """Each cut runs across one coordinate of the places, where it divides the fewest freedoms for its balance."""
    freedoms = np.concatenate([element.freedoms for element in elements])
    if len(elements) == 1 or len(freedoms) <= _FREEDOMS_IN_A_LEAF:
        return elements
    order = np.argsort(freedoms)[np.count_nonzero(freedoms == HELD) :]
    firsts = np.flatnonzero(np.diff(freedoms[order], prepend=HELD))
    places = np.array([element.place for element in elements])
    counts = np.array([len(element.freedoms) for element in elements])
    of_freedoms = np.repeat(places, counts, axis=0)[order]
    cuts = np.sort(places, axis=0)[(_TRIED_CUTS * len(places)).astype(int), None]  # [cut, 1, coordinate]
    least, most = (extreme.reduceat(of_freedoms, firsts) for extreme in (np.minimum, np.maximum))
    divided = ((least < cuts) & (cuts <= most)).sum(axis=1)
    share = (places < cuts).swapaxes(1, 2) @ counts / len(freedoms)
    costs = np.divide(divided + 1, share * (1 - share), out=np.full(share.shape, np.inf), where=share > 0)
    if np.isinf(costs.min()):
        return elements
    cut, coordinate = np.unravel_index(costs.argmin(), costs.shape)
    is_before = places[:, coordinate] < cuts[cut, 0, coordinate]
    return [at_thinnest_cuts(list(compress(elements, half))) for half in (is_before, ~is_before)]
