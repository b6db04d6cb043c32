"""Two ways to halve a model's elements into nested substructures."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from platecli.solvers.deck.substructures import HELD, Element, Nest

_CELLS_IN_A_LEAF = 2
_ALIGNED = 4  # cells: a long range is cut at a multiple of this, so that its pieces repeat
_LONG_EDGE = 1.5  # a cell's edge along the first axis has about so many times the freedoms of the other
_FREEDOMS_IN_A_LEAF = 240
_TRIED_CUTS = np.linspace(0.2, 0.8, 13)


def on_a_grid(elements: Sequence[Element]) -> Nest:
    """Each element's place is the row and the column of its cell. Pieces of equal cells come out equal."""
    cells = defaultdict(list)
    for element in elements:
        cells[element.place].append(element)

    def divided(rows: range, columns: range) -> Nest:
        if len(rows) * len(columns) <= _CELLS_IN_A_LEAF:
            return [element for row in rows for column in columns for element in cells[row, column]]
        if len(rows) > 1 and _LONG_EDGE * len(rows) >= len(columns):
            return list(filter(None, (divided(half, columns) for half in _halves(rows))))
        return list(filter(None, (divided(rows, half) for half in _halves(columns))))

    rows, columns = np.max(list(cells), axis=0) + 1
    return divided(range(rows), range(columns))


def _halves(cells: range) -> tuple[range, range]:
    middle = _ALIGNED * round(len(cells) / (2 * _ALIGNED)) if len(cells) > _ALIGNED else 2 - (len(cells) < 3)
    return cells[:middle], cells[middle:]


def at_thinnest_cuts(elements: Sequence[Element]) -> Nest:
    """Each cut runs across one coordinate of the places, where it divides the fewest freedoms for its balance."""
    freedoms = np.concatenate([element.freedoms for element in elements])
    if len(elements) == 1 or len(freedoms) <= _FREEDOMS_IN_A_LEAF:
        return elements
    order = np.argsort(freedoms)[np.count_nonzero(freedoms == HELD) :]
    firsts = np.flatnonzero(np.diff(freedoms[order], prepend=HELD))
    places = np.array([element.place for element in elements])
    of_freedoms = np.repeat(places, [len(element.freedoms) for element in elements], axis=0)[order]
    cuts = np.quantile(of_freedoms, _TRIED_CUTS, axis=0, method="nearest")[:, None]  # [cut, 1, coordinate]
    least, most = (extreme.reduceat(of_freedoms, firsts) for extreme in (np.minimum, np.maximum))
    divided = ((least < cuts) & (cuts <= most)).sum(axis=1)
    share = (of_freedoms < cuts).mean(axis=1)
    costs = np.divide(divided + 1, share * (1 - share), out=np.full(share.shape, np.inf), where=share > 0)
    if np.isinf(costs.min()):
        return elements
    cut, coordinate = np.unravel_index(costs.argmin(), costs.shape)
    is_before = places[:, coordinate] < cuts[cut, 0, coordinate]
    return [at_thinnest_cuts([elements[number] for number in np.flatnonzero(half)]) for half in (is_before, ~is_before)]
