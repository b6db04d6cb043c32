"""Tyres that act together on a field, as Zhang's twin wheel does (1994, section 6.3.3). Units are N and mm."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from platecli.core.errors import TooLargeError
from platecli.core.fields import PlateField
from platecli.core.loads import Patch, clip_all, envelope
from platecli.solvers.yield_line import neighbour_weight

MOST_RUNS = 20000
_CENTRAL = 0.05  # of each side of the field


class Print(NamedTuple):
    """A pressure, a tyre, or a run of neighbouring tyres as their envelope, cut to the field."""

    u: float  # along x
    v: float
    force: float
    tyres: int = 0
    cut: bool = False  # part of its load stands beyond the field
    central: bool = True


class FieldLoading(NamedTuple):
    """The worst of the `runs` acts together with all that is `spread`."""

    runs: tuple[Print, ...]
    spread: tuple[Print, ...]

    def worst(self, capacity: Callable[[Print], float]) -> tuple[float, list[Print]]:
        """The sum of force over capacity, and the prints that give it with the most onerous first."""
        shares = [(part.force / capacity(part), part) for part in self.spread]
        if self.runs:
            shares.append(max([(run.force / capacity(run), run) for run in self.runs], key=itemgetter(0)))
        shares.sort(key=itemgetter(0), reverse=True)
        return sum([share for share, _ in shares]), [part for _, part in shares]

    @property
    def central(self) -> "FieldLoading":
        """The loading without the prints that stand away from the field's centre."""
        return FieldLoading(*(tuple([part for part in parts if part.central]) for parts in self))


def field_loading(field: PlateField, tyres: Sequence[Patch], spread: Sequence[Patch]) -> FieldLoading:
    """The prints that these tyres and spread loads make on a field."""
    parts = {tyre: part for tyre in tyres if (part := tyre.clipped(field.x, field.y))}
    kinds = {tyre: (round(tyre.length, 3), round(tyre.width, 3), round(tyre.force, 3)) for tyre in parts}
    blocks = list(runs(tuple(parts), field.a, field.b))
    is_mixed = len(set(kinds.values())) > 1
    if is_mixed:
        for kind in dict.fromkeys(kinds.values()):
            blocks += runs(tuple(tyre for tyre in parts if kinds[tyre] == kind), field.a, field.b)
    prints = []
    for run in dict.fromkeys(blocks):
        box = envelope([parts[tyre] for tyre in run]) if len(run) > 1 else parts[run[0]]
        cut = any(parts[tyre] is not tyre and parts[tyre].force < (1 - 1e-9) * tyre.force for tyre in run)
        force = box.force
        if is_mixed:
            of_run = {kinds[tyre] for tyre in run}
            unlike = [part for tyre, part in parts.items() if tyre not in run and of_run != {kinds[tyre]}]
            force = _with_neighbours(field, box, unlike)
        prints.append(_print(field, box, force, len(run), cut))
    return FieldLoading(
        tuple(dict.fromkeys(prints)),
        tuple(_print(field, part, part.force) for part in clip_all(spread, field.x, field.y)),
    )


def _print(field: PlateField, box: Patch, force: float, tyres: int = 0, cut: bool = False) -> Print:
    x0, x1, y0, y1, _ = box
    _, (start, end), (left, right), *_ = field
    along = abs(x0 + x1 - start - end) <= 2 * _CENTRAL * (end - start)
    across = abs(y0 + y1 - left - right) <= 2 * _CENTRAL * (right - left)
    return Print(round(x1 - x0, 6), round(y1 - y0, 6), force, tyres, cut, along and across)


def _with_neighbours(field: PlateField, run: Patch, unlike: Sequence[Patch]) -> float:
    """An envelope would hide a heavy tyre among light ones, so a tyre unlike the run's adds its own work."""
    return run.force + sum(
        other.force * neighbour_weight(field.a, field.b, run.length, run.width, other.x - run.x, other.y - run.y)
        for other in unlike
    )


@lru_cache(maxsize=64)
def runs(tyres: tuple[Patch, ...], a: float, b: float) -> tuple[tuple[Patch, ...], ...]:
    """Each tyre alone, and each block of neighbours that can stand on an a x b field together."""
    if len(tyres) < 2:
        return (tyres,) if tyres else ()
    along = _bands([(tyre.x, tyre.length) for tyre in tyres], a)
    across = _bands([(tyre.y, tyre.width) for tyre in tyres], b)
    if len(along) * len(across) > MOST_RUNS:
        raise TooLargeError("too many tyres stand on one field to try their positions; join close ones into one print")
    blocks = dict.fromkeys(row & column for row in along for column in across)
    return tuple(tuple(tyres[index] for index in sorted(block)) for block in blocks if block)


def _bands(tyres: Sequence[tuple[float, float]], side: float) -> list[frozenset[int]]:
    """The sets of tyres (centre, size) that lie between two centres, if the outermost can both touch the field."""
    centres = [round(centre, 6) for centre, _ in tyres]
    lines = sorted(set(centres))
    reach = side + max(size for _, size in tyres)
    return [
        frozenset(index for index, centre in enumerate(centres) if low <= centre <= high)
        for start, low in enumerate(lines)
        for high in lines[start:]
        if high - low < reach
    ]
