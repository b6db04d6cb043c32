"""Steel grades, rolled profiles and vehicles, from the data files beside this module."""

import csv
import re
import tomllib
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from platecli.case.units import parse_number
from platecli.case.words import choose, quote, squash
from platecli.core.errors import refusal
from platecli.core.names import Code, Shape

DATA = Path(__file__).with_name("data")
STEEL_MODULUS = 210000.0
STEEL_DENSITY = 7850.0


class Profile(NamedTuple):
    """Gross sizes in mm."""

    name: str
    shape: Shape
    height: float
    thickness: float
    flange_width: float = 0.0
    flange_thickness: float = 0.0


class Vehicle(NamedTuple):
    """A load model in kN and mm; see `data/vehicles.toml`."""

    name: str
    source: str
    axles: list[list[float]]
    track: float | None = None
    lane: list[float] | None = None
    road: bool = False
    dynamic: str | None = None
    unconfirmed: str | None = None
    lorries: Sequence[Mapping[str, Any]] = ()  # of a mix: each has its axles and its shares


@cache
def _data(name: str) -> dict[str, Any]:
    return tomllib.loads((DATA / f"{name}.toml").read_text(encoding="utf-8"))


def grade_strength(name: str, thickness: float, key: str) -> tuple[str, float]:
    """A grade's proper name and its yield strength at a thickness."""
    if re.fullmatch(r"(astm)?a36", squash(name)):
        remedy = 'write "AH36" for the hull steel, or give yield_strength and youngs_modulus for ASTM A36'
        raise refusal(Code.AMBIGUOUS, f"{quote(name)} could be ASTM A36 or hull steel; {remedy}", key)
    steps = {spelling: grade["steps"] for grade in _data("grades")["grades"] for spelling in grade["names"]}
    quality = re.fullmatch(r"(s\d{3})(?:jr|j0|j2|k2)(?:\+n|\+ar)?", squash(name))
    grade = choose(quality[1] if quality else name, steps, "grade", key)
    for limit, strength in steps[grade]:
        if thickness <= limit:
            return grade, float(strength)
    message = f"{grade} is listed up to {limit} mm, not {thickness:g}; give yield_strength and youngs_modulus"
    raise refusal(Code.OUT_OF_RANGE, message, key)


def vehicle(name: str, key: str) -> Vehicle:
    """A fatigue load model is never taken for the forklift whose name is one letter shorter."""
    is_lorry = squash(name).startswith("flm")
    names = [known for known in _data("vehicles") if known.startswith("FLM") or not is_lorry]
    model = choose(name, names, "vehicle model", key)
    return Vehicle(model, **_data("vehicles")[model])


@cache
def bulb_flats() -> dict[tuple[float, float], tuple[float, float]]:
    """Area in mm2 and centroid from the welded edge in mm, by height and thickness."""
    rows = csv.DictReader((DATA / "bulb_flats.csv").read_text(encoding="utf-8").splitlines()[1:])
    return {
        (float(row["h_mm"]), float(row["t_mm"])): (100 * float(row["area_cm2"]), 10 * float(row["centroid_cm"]))
        for row in rows
    }


def bulb(height: float, thickness: float) -> Profile:
    """A bulb flat as a web and a rectangle: of the catalogue's area and centroid, or else the equivalent angle."""
    name = f"HP {height:g}x{thickness:g}"
    if listed := bulb_flats().get((height, thickness)):
        area, centroid = listed
        bulb_area = area - height * thickness
        depth = 2 * (height - (area * centroid - thickness * height**2 / 2) / bulb_area)
        return Profile(name, Shape.BULB, height, thickness, thickness + bulb_area / depth, depth)
    if not 60 <= height <= 500:
        raise refusal(Code.OUT_OF_RANGE, f"no bulb flat is {height:g} mm high; give 60 to 500", "stiffeners.height")
    widening = 1.1 + (120 - height) ** 2 / 3000 if height <= 120 else 1.0
    flange_width = widening * (thickness + height / 6.7 - 2)
    return Profile(f"{name} as its equivalent angle", Shape.BULB, height, thickness, flange_width, height / 9.2 - 2)


def profile(text: str, key: str = "stiffeners.profile") -> Profile:
    """A profile by name: HP h x t, FB h x t, L h x b x t, or L and T h x b x tw x tf."""
    match = re.fullmatch(r"(hp|fb|l|t)(\d[\d.,]*(?:[x×*/]\d[\d.,]*){1,3})(?:mm)?", squash(text))
    sizes = [parse_number(size) for size in re.split("[x×*/]", match[2])] if match else []
    kind = match[1].upper() if match and all(0.5 <= size <= 5000 for size in sizes) else ""
    name = f"{kind} " + "x".join(f"{size:g}" for size in sizes)
    match kind, sizes:
        case "HP", [height, thickness]:
            return _listed_bulb(height, thickness, text, key)
        case "FB", [height, thickness]:
            return Profile(name, Shape.FLAT, height, thickness)
        case "L", [height, width, thickness]:
            return Profile(name, Shape.ANGLE, height, thickness, width, thickness)
        case "L" | "T", [height, width, web, flange]:
            return Profile(name, Shape.ANGLE if kind == "L" else Shape.TEE, height, web, width, flange)
    examples = '"HP 200x9", "FB 150x12", "L 150x90x10" or "T 300x150x8x12"'
    raise refusal(Code.UNKNOWN_NAME, f"{quote(text)} is not a profile; write it like {examples}", key)


def _listed_bulb(height: float, thickness: float, text: str, key: str) -> Profile:
    if (height, thickness) in bulb_flats():
        return bulb(height, thickness)
    if thickness > 25:
        message = f'{quote(text)} is an American H-pile; HP here is a bulb flat, height x thickness, like "HP 200x9"'
        raise refusal(Code.AMBIGUOUS, message, key)
    near = sorted(bulb_flats(), key=lambda size: (abs(size[0] - height), abs(size[1] - thickness)))[:2]
    names = " or ".join(f'"HP {size[0]:g}x{size[1]:g}"' for size in near)
    message = f'{quote(text)} is not in the catalogue; did you mean {names}? For another size use type = "bulb"'
    raise refusal(Code.UNKNOWN_NAME, message, key)
