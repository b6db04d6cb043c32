"""A ship's accelerations, and what they do to the loads. Forces are in N, and accelerations in m/s2."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, product
from typing import NamedTuple

from platecli.case.load_tables import Accelerations, AccelerationTable, ShipTable
from platecli.case.presence import missing
from platecli.codes import css_code, dnv
from platecli.core.deck import GRAVITY
from platecli.core.errors import CaseError, Message, refusal
from platecli.core.loads import Acceleration, Layout, Load, Patch, envelope
from platecli.core.names import Code, Motions

KEYS = {
    Motions.CSS: ("gm", "speed", "level"),
    Motions.DNV: ("depth", "draught", "block_coefficient", "y", "z"),
}
_DNV_LENGTHS = 24.0, 400.0  # m; platecheck's own limits, as the formulas fail for a boat
_LIFTED = 1e-6  # of its weight: what is left on a wheel that lifts, so that its print keeps its place


def load_cases(given: Accelerations, ship: ShipTable | None) -> dict[str, Acceleration]:
    """Each case in each sense of its x and y, by the words that tell it from the others."""
    if isinstance(given, AccelerationTable):
        cases = {"": Acceleration(abs(given.x), abs(given.y), given.z)}
    elif ship is None:
        raise refusal(Code.MISSING_KEY, f"{given} needs the ship; add [ship], or give {{ x, y, z }}")
    elif absent := [key for key in KEYS[given] if getattr(ship, key) is None]:
        raise CaseError(missing(f"ship.{key}", f"{given} needs {', '.join(KEYS[given])}") for key in absent)
    else:
        cases = _by_css_code(ship) if given is Motions.CSS else _by_dnv(ship)
    signed = {}
    for (name, (x, y, z)), along, across in product(cases.items(), (1, -1), (1, -1)):
        senses = [
            f"{'+' if sign > 0 else '-'}{axis}" for axis, sign, size in (("x", along, x), ("y", across, y)) if size
        ]
        signed[" ".join(filter(None, (name, *senses)))] = Acceleration(along * x + 0.0, across * y + 0.0, z)
    return signed


def _outside(key: str, what: str, value: float, limits: Sequence[float], source: str) -> Iterator[Message]:
    if not limits[0] - 1e-9 <= value <= limits[-1] + 1e-9:
        cause = f"{what} is {value:.4g}, and {source} holds from {limits[0]:g} to {limits[-1]:g}"
        yield Message(Code.OUT_OF_RANGE, f"{cause}; check it, or give acceleration = {{ x, y, z }}", f"ship.{key}")


def _by_css_code(ship: ShipTable) -> dict[str, Acceleration]:
    assert ship.gm and ship.level and ship.speed is not None
    source = "the CSS Code's table"
    if errors := [
        *_outside("length", "the length in m", ship.length / 1000, css_code.LENGTHS, source),
        *_outside("speed", "the speed in knots", ship.speed, css_code.SPEEDS, source),
        *_outside("x", "x/L", ship.x / ship.length, css_code.STATIONS, source),
        *_outside("gm", "B/GM", ship.breadth / ship.gm, (css_code.BREADTH_OVER_GM[0], float("inf")), source),
    ]:
        raise CaseError(errors)
    length, breadth, gm, x = (size / 1000 for size in (ship.length, ship.breadth, ship.gm, ship.x))
    largest = css_code.accelerations(length=length, breadth=breadth, gm=gm, speed=ship.speed, x=x, level=ship.level)
    return css_code.load_cases(largest)


def dnv_ship(ship: ShipTable) -> dnv.Ship:
    assert ship.depth and ship.draught and ship.block_coefficient
    length, breadth, depth, draught = (size / 1000 for size in (ship.length, ship.breadth, ship.depth, ship.draught))
    return dnv.Ship(
        length, breadth, depth, draught, ship.block_coefficient, ship.gm and ship.gm / 1000, ship.bilge_keel
    )


def _by_dnv(table: ShipTable) -> dict[str, Acceleration]:
    assert table.y is not None and table.z is not None
    ship = dnv_ship(table)
    source = "DNV's envelope"
    if errors := [
        *_outside("length", "the length in m", ship.length, _DNV_LENGTHS, source),
        *_outside("breadth", "B/L", ship.breadth / ship.length, (0.05, 0.5), source),
        *_outside("draught", "T/D", ship.draught / ship.depth, (0.1, 1), source),
        *_outside("x", "x/L", table.x / table.length, (-0.1, 1.1), source),
        *_outside("y", "y/B", table.y / table.breadth, (-0.5, 0.5), source),
        *_outside("z", "z/D", table.z / 1000 / ship.depth, (0, 5), source),
    ]:
        raise CaseError(errors)
    return dnv.load_cases(ship, table.x / 1000, table.y / 1000, table.z / 1000)


def wheels_of(layout: Layout, tyres: Sequence[int]) -> list[tuple[Patch, ...]]:
    """The tyres of each wheel, from how many each has."""
    return [layout.tyres[start:end] for start, end in pairwise(accumulate(tyres, initial=0))]


class Shift(NamedTuple):
    """What a horizontal acceleration does to a rigid vehicle, whose springs are in proportion to their loads."""

    shares: list[float]  # that each wheel gains, of its own weight
    is_whole: bool  # otherwise the wheels stand in one line, and cannot resist all of the overturning moment


def shift(wheels: Sequence[Patch], cg_height: float, acceleration: Acceleration) -> Shift:
    """The shares are linear in x and y about the centre of gravity, and balance the moment W h a / g.

    On one axle of track t, each wheel so gains or loses W h a / (g t).
    """
    weight = sum(wheel.force for wheel in wheels)
    centre_x = sum(wheel.force * wheel.x for wheel in wheels) / weight
    centre_y = sum(wheel.force * wheel.y for wheel in wheels) / weight
    arms = [(wheel.force / weight, wheel.x - centre_x, wheel.y - centre_y) for wheel in wheels]
    xx = sum(share * x * x for share, x, _ in arms)
    yy = sum(share * y * y for share, _, y in arms)
    xy = sum(share * x * y for share, x, y in arms)
    lever_x, lever_y = (cg_height * a / GRAVITY for a in acceleration[:2])
    determinant = xx * yy - xy**2
    if determinant > 1e-6 * (xx + yy) ** 2:
        slope_x, slope_y = (yy * lever_x - xy * lever_y) / determinant, (xx * lever_y - xy * lever_x) / determinant
    else:
        square = max(xx + yy, 1.0) ** 2
        slope_x, slope_y = (xx * lever_x + xy * lever_y) / square, (xy * lever_x + yy * lever_y) / square
    unbalanced = abs(xx * slope_x + xy * slope_y - lever_x) + abs(xy * slope_x + yy * slope_y - lever_y)
    return Shift([slope_x * x + slope_y * y for _, x, y in arms], unbalanced < 1.0)


class AtSea(NamedTuple):
    load: Load
    pull: float = 0.0  # the largest on a lashing at a wheel, when the vertical acceleration acts upwards
    is_balanced: bool = True


def accelerated(load: Load, tyres: Sequence[int], cg_height: float, acceleration: Acceleration) -> AtSea:
    """Where a wheel would lift, a lashing takes that pull. So the other wheels keep what statics gives them."""
    heave = acceleration.z / GRAVITY
    layouts = []
    pull = 0.0
    is_balanced = True
    for layout in load.layouts:
        wheels = wheels_of(layout, tyres)
        whole = [envelope(wheel) for wheel in wheels]
        shares, is_whole = shift(whole, cg_height, acceleration)
        factors = [max(1 + share / (1 + heave), _LIFTED) for share in shares]
        shifted = (tyre.scaled(factor) for wheel, factor in zip(wheels, factors, strict=True) for tyre in wheel)
        layouts.append(layout._replace(tyres=tuple(shifted)))
        pull = max(pull, *(wheel.force * (heave - 1 - share) for wheel, share in zip(whole, shares, strict=True)))
        is_balanced &= is_whole
    return AtSea(load._replace(layouts=tuple(layouts)).scaled(1 + heave), pull, is_balanced)
