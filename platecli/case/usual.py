"""The values that engineers usually give each key, and the other units in which they might think of it.

These ranges refuse nothing by themselves. They tell which readings of a value can be meant.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from platecli.case import units
from platecli.case.catalogue import STEEL_MODULUS
from platecli.case.keys import Key, Raw, value_at
from platecli.case.presence import type_of
from platecli.case.words import squash
from platecli.case.written import each_written
from platecli.core.names import LoadType, Shape


class Usual(NamedTuple):
    """Magnitudes in the key's bare unit. A bare number below `least` or above `absurd` is in doubt; zero never is."""

    least: float
    most: float
    other_units: tuple[str, ...] = ()
    absurd: float = math.inf
    token: float = 0.0  # this or less stands for none, as in a case that checks buckling alone

    def holds(self, number: float) -> bool:
        return self.least <= abs(number) <= self.most


LENGTHS = ("m", "in", "ft", "cm")
POSITION = Usual(100, 60_000)  # a bare one is judged against the deck, in `misplaced`
IN_THE_CORNER = 500.0  # mm from the origin; a bare position beyond it is never in doubt
_STRESSES = ("ksi", "GPa", "kN/cm2", "psi", "Pa")
_WALL = Usual(1.5, 200, LENGTHS)
_SPAN = Usual(500, 40_000, LENGTHS)
_PRINT = Usual(45, 5000, LENGTHS)
_AXLES = Usual(400, 20_000, LENGTHS)
_OFFSET = Usual(20, 40_000, LENGTHS)
_FORCE = Usual(1, 2000, ("t", "MN", "kg", "N", "lbf"), absurd=5000, token=0.001)
_MOMENT = Usual(0.1, 1000, ("N*m/m", "MN*m/m"), absurd=10_000)
_GLOBAL_STRESS = Usual(0.5, 500, ("GPa", "psi", "Pa"))

# By the key's name; with its table's name before it where that matters.
_USUAL = {
    "yield_strength": Usual(120, 1400, _STRESSES),
    "welded_yield_strength": Usual(45, 1400, _STRESSES),
    "tensile_strength": Usual(120, 1600, _STRESSES),
    "youngs_modulus": Usual(40_000, 250_000, _STRESSES),
    "hardening_modulus": Usual(50, 30_000, ("GPa",)),
    "density": Usual(1000, 9000, ("t/m3", "kN/m3", "lb/ft3")),
    "thickness": _WALL,
    "flange_thickness": _WALL,
    "bottom_thickness": _WALL,
    "min_thickness": _WALL,
    "gauged": _WALL,
    "throat": Usual(1, 30, LENGTHS),
    "corrosion": Usual(0.2, 10, LENGTHS),
    "plate.length": _SPAN,
    "spans": _SPAN,
    "width": Usual(150, 60_000, LENGTHS),
    "surfacing.thickness": Usual(4, 400, LENGTHS),
    "surfacing.modulus": Usual(50, 50_000, ("GPa",)),
    "plastic_moment.x": _MOMENT,
    "plastic_moment.y": _MOMENT,
    "x_hogging": _MOMENT,
    "y_hogging": _MOMENT,
    "columns.size": Usual(80, 3000, LENGTHS),
    "spacing": Usual(100, 5000, LENGTHS),
    "height": Usual(40, 3000, LENGTHS),
    "girders.height": Usual(100, 5000, LENGTHS),
    "core_height": Usual(15, 1000, LENGTHS),
    "flange_width": Usual(20, 1500, LENGTHS),
    "girders.flange_width": Usual(50, 2000, LENGTHS),
    "top_width": Usual(50, 1500, LENGTHS),
    "bottom_width": Usual(25, 1500, LENGTHS),
    "lip": Usual(4, 200, LENGTHS),
    "slot": Usual(40, 2000, LENGTHS),
    "cutout.height": Usual(15, 1000, LENGTHS),
    "cutout.clearance": Usual(8, 300, LENGTHS),
    "connection.length": Usual(25, 1000, LENGTHS),
    "tip_height": Usual(100, 5000, LENGTHS),
    "web_stiffeners": _SPAN._replace(least=200),
    "brackets": _SPAN,
    "pillars.height": _SPAN,
    "bearing": Usual(10, 2000, LENGTHS),
    "force": _FORCE,
    "axle_force": _FORCE,
    "track": _AXLES,
    "axle_spacing": _AXLES,
    "dx": _OFFSET,
    "dy": _OFFSET,
    "print_length": _PRINT,
    "print_width": _PRINT,
    "gap": Usual(15, 2000, LENGTHS),
    "tracks.step": Usual(25, 2000, LENGTHS),
    "tyre_pressure": Usual(250, 10_000, ("psi", "bar", "MPa", "Pa")),
    "pressure": Usual(0.2, 900, ("MPa", "bar", "Pa", "kg/m2"), absurd=2000, token=0.001),
    "global_stress.x": _GLOBAL_STRESS,
    "global_stress.y": _GLOBAL_STRESS,
    "global_stress.shear": _GLOBAL_STRESS,
    "stiffener_stress": Usual(60, 1000, _STRESSES),
    "category": Usual(30, 200, ("ksi", "kN/cm2")),
    "cycles": Usual(1000, 1e10, ("million",)),
    "passages": Usual(20, 1e10, ("million",)),
    "cg_height": Usual(200, 8000, LENGTHS),
    "repeat.along": _AXLES,
    "repeat.across": _AXLES,
    "carriageway": Usual(40, 60_000, LENGTHS),
    "joint_distance": Usual(40, 100_000, LENGTHS),
    **{f"ship.{key}": Usual(1000, 500_000, ("m", "ft")) for key in ("length", "breadth", "depth", "draught", "x", "z")},
    **{f"ship.{key}": Usual(100, 50_000, ("m", "ft")) for key in ("gm", "y")},
    **{f"acceleration.{axis}": Usual(1.2, 30, ("g",)) for axis in "xyz"},
    "x": POSITION,
    "y": POSITION,
    "supports": POSITION,
    "probes.z": Usual(1, 1000, ("m",)),
}
_LIPPED = (Shape.CHANNEL, Shape.ZED, Shape.HAT)


def usual_for(key: Key, tables: Raw) -> Usual | None:
    """What is usual for this key in this case; None if any value in its range is."""
    *_, table_name, name = "", *(step for step in key.path if isinstance(step, str))
    table_name = table_name.removeprefix("end_").removeprefix("longitudinal_")
    usual = _USUAL.get(f"{table_name}.{name}") or _USUAL.get(name)
    if usual is None or table_name == "factors":
        return None
    table = _table_of(key, tables)
    match table_name, name:
        case "plate", "length" | "spans" | "width":
            return usual._replace(least=_shortest_side(name, tables))
        case "stiffeners", "spacing" if type_of(table, Shape) is Shape.WEB_CORE:
            return usual._replace(least=50)
        case "stiffeners", "thickness" if type_of(table, Shape) in _LIPPED:
            return usual._replace(least=0.5)
        case _, "print_length" | "print_width" if _largest(table, "print_length", "print_width") >= _PRINT.least:
            return usual._replace(least=15)  # a roller, or a rail
        case "loads", "force" if type_of(table, LoadType) is LoadType.LINE:
            return usual._replace(least=0.1)  # on a laboratory's strip
        case "loads", "pressure" if "x" in table or "y" in table:
            return _on_a_patch(usual, table)
        case "loads", "pressure" if len(tables["loads"]) == 1:
            return usual._replace(least=0.5)  # less may be a deck's covering, but is never all its load
        case "acceleration", _ if _largest(table, *"xyz", dimension=units.ACCELERATION) >= usual.least:
            return None
        case _, "yield_strength":
            modulus = _largest(table, "youngs_modulus", dimension=units.STRESS)
            return usual._replace(least=usual.least * min(modulus / STEEL_MODULUS, 1)) if modulus > 0 else usual
        case _, "youngs_modulus" if 0 < _largest(table, "poisson", dimension=units.NUMBER) < 0.25:
            return usual._replace(least=1000)  # no metal
    return usual


def _on_a_patch(pressure: Usual, load: Mapping[str, Any]) -> Usual:
    """A small patch stands for a wheel, so it carries at least a wheel's force, and may have a tyre's pressure."""
    ranges = (_numbers(load.get(axis)) for axis in "xy")
    length, width = (max(ends, default=0) - min(ends, default=0) for ends in ranges)
    area = length * width / 1e6  # m2
    if min(length, width) < _PRINT.least or area > 1:
        return pressure._replace(absurd=math.inf)
    return pressure._replace(least=_FORCE.least / area, most=10_000, other_units=("MPa", "bar", "psi"), absurd=math.inf)


def _shortest_side(name: str, tables: Raw) -> float:
    """The shortest usual side, in mm. A stiffener's span is longer than a field, and a slab longer still."""
    plate = _as_table(tables.get("plate"))
    edges = _as_table(plate.get("edges"))
    is_strip = squash(str(edges.get("ends"))) in ("free", "symmetric")
    if "plastic_moment" in plate and _largest(plate, "length", "spans", "width") < 1000:
        return 1000
    if name == "width" or is_strip or (name == "spans" and _largest(plate, "spans") >= _SPAN.least):
        return 150
    return _SPAN.least if "stiffeners" in tables else 250


def _as_table(value: object) -> Mapping[str, Any]:
    return value if isinstance(value, dict) else {}


def _table_of(key: Key, tables: Raw) -> Mapping[str, Any]:
    """The table in which the key stands; empty if the file lacks it."""
    last_name = max(depth for depth, step in enumerate(key.path) if isinstance(step, str))
    return _as_table(value_at(key.path[:last_name], tables))


def _largest(table: Mapping[str, Any], *names: str, dimension: units.Dimension = units.LENGTH) -> float:
    """The largest number that these keys hold, or 0."""
    return max((number for name in names for number in _numbers(table.get(name), dimension)), default=0.0)


def _numbers(value: object, dimension: units.Dimension = units.LENGTH) -> list[float]:
    return [written.number for written in each_written(value, dimension)]
