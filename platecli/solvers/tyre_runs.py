"""Tyres that act together on a field, as Zhang's twin wheel does (1994, section 6.3.3). Units are N and mm."""

from collections.abc import Callable, Sequence
from functools import lru_cache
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
            shares.append(max(((run.force / capacity(run), run) for run in self.runs), key=lambda pair: pair[0]))
        shares.sort(key=lambda pair: -pair[0])
        return sum(share for share, _ in shares), [part for _, part in shares]

    @property
    def central(self) -> "FieldLoading":
        """Without the prints that stand away from the field's centre."""
        return FieldLoading(*(tuple(part for part in parts if part.central) for parts in self))


def field_loading(field: PlateField, tyres: Sequence[Patch], spread: Sequence[Patch]) -> FieldLoading:
    """The prints that these tyres and spread loads make on a field."""
    on_field = tuple(tyre for tyre in tyres if tyre.clipped(field.x, field.y))
    return FieldLoading(
        tuple(_run_print(field, run, on_field) for run in runs(on_field, field.a, field.b)),
        tuple(_print(field, part, part.force) for part in clip_all(spread, field.x, field.y)),
    )


def _print(field: PlateField, box: Patch, force: float, tyres: int = 0, cut: bool = False) -> Print:
    along = abs(box.x - sum(field.x) / 2) <= _CENTRAL * field.a
    across = abs(box.y - sum(field.y) / 2) <= _CENTRAL * field.b
    return Print(round(box.length, 6), round(box.width, 6), force, tyres, cut, along and across)


def _run_print(field: PlateField, run: Sequence[Patch], tyres: Sequence[Patch]) -> Print:
    """An envelope would hide a heavy tyre among light ones, so a tyre unlike the run's adds its work to it."""
    box = envelope(clip_all(run, field.x, field.y))
    force = box.force
    unlike = (other for other in tyres if other not in run and any(_differ(other, tyre) for tyre in run))
    for other in clip_all(unlike, field.x, field.y):
        weight = neighbour_weight(field.a, field.b, box.length, box.width, other.x - box.x, other.y - box.y)
        force += weight * other.force
    return _print(field, box, force, len(run), cut=box.force < (1 - 1e-9) * sum(tyre.force for tyre in run))


def _differ(first: Patch, second: Patch) -> bool:
    return abs(first.length - second.length) + abs(first.width - second.width) + abs(first.force - second.force) > 1e-3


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
    """From each tyre's centre and size: those between two of the centres, where the outermost can both touch the field."""
    centres = [round(centre, 6) for centre, _ in tyres]
    lines = sorted(set(centres))
    reach = side + max(size for _, size in tyres)
    return [
        frozenset(index for index, centre in enumerate(centres) if low <= centre <= high)
        for start, low in enumerate(lines)
        for high in lines[start:]
        if high - low < reach
    ]
