"""Grades, rolled profiles and vehicles, from the data files beside this module."""

import csv
import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from platecli.case.units import INCH
from platecli.case.words import choose, nearest, quote, squash, suggestion
from platecli.codes import en1991_2
from platecli.core.errors import refusal
from platecli.core.names import Code, Shape

DATA = Path(__file__).with_name("data")
COUNTED = "counted"  # the shares of a measured traffic's vehicles
LEADING = "leading"  # and those of the few that stand for them in a search
STEEL_MODULUS = 210000.0
STEEL_DENSITY = 7850.0
_SOCIETIES = "dnvgl|dnv|nv|vl|gl|lrs?|abs?|bv|rina|ri|ccs|kr|nk|rs|k|r"


class Grade(NamedTuple):
    """Strengths and the modulus in MPa; see `data/grades.toml`."""

    name: str
    strength: float
    tensile: float | None = None
    welded: float | None = None
    modulus: float = STEEL_MODULUS
    density: float = STEEL_DENSITY
    is_tempered: bool = False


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


def _rows(name: str) -> Iterable[dict[str, str]]:
    """The rows of a CSV file, whose first line names its source."""
    return csv.DictReader((DATA / f"{name}.csv").read_text(encoding="utf-8").splitlines()[1:])


def _standard_name(name: str) -> str:
    """Without a standard's or a society's name or a condition of delivery, which do not change the yield strength."""
    form = squash(name).replace("/", "").replace("grade", "")
    form = re.sub("^(astm)?a131m?", "", form)
    if structural := re.fullmatch(r"(s\d{3})(?:j[ro02]|k2|[mn]l?)?(?:g[1-4]|w)?(?:\+(?:n|m|ar))?(?:\+?z\d5)?", form):
        return structural[1]
    if re.fullmatch(r"(?:astm|asme)s?a36m?|sa36m?", form):
        return "ASTM A36"
    if american := re.fullmatch(r"(?:astm)?(a572|a709|a992)m?(?:gr\.?)?(\d\d)?[ws]?", form):
        return f"{american[1]} Grade {american[2]}" if american[2] else american[1]
    if asian := re.fullmatch(r"(?:jis(?:g\d{4})?|gb(?:t\d+)?)?(s[ms]\d{3}y?|q\d{3})[nm]?[a-f]?", form):
        return asian[1]
    if alloy := re.fullmatch(r"(?:en)?(?:aw|aa|al)?([56]\d{3}a?)(t6|h\d{3}|[o0])(?:51)?", form):
        return alloy[1] + ("o" if alloy[2] == "0" else alloy[2])
    if hull := re.fullmatch(rf"(?:{_SOCIETIES})?([abdef])(?:h?(32|36|40))?(?:tm|tmcp)?(?:z\d5)?", form):
        return f"{hull[1]}h{hull[2]}" if hull[2] else hull[1]
    return name


def grade(name: str, thickness: float, key: str) -> Grade:
    """A grade under its proper name, with its yield strength at this thickness."""
    if re.fullmatch(r"(abs?)?/?(grade)?a36m?", squash(name)):
        remedy = 'write "AH36" for the hull steel, or "ASTM A36"'
        raise refusal(Code.AMBIGUOUS, f"{quote(name)} could be ASTM A36 or hull steel; {remedy}", key)
    entries = {spelling: entry for entry in _data("grades")["grades"] for spelling in entry["names"]}
    form = squash(_standard_name(name))
    proper = next((known for known in entries if squash(known) == form), None)
    if proper is None:
        as_strong = [known for known in entries if re.findall(r"\d+", known)[:1] == re.findall(r"\d+", name)[:1]]
        listed = suggestion(name, as_strong) if nearest(name, as_strong) else f"use one of: {', '.join(entries)}"
        remedy = f"{listed} (for any other, give yield_strength and youngs_modulus)"
        raise refusal(Code.UNKNOWN_NAME, f"{quote(name)} is not a known grade; {remedy}", key)
    figures: dict[str, Any] = {
        field: value if isinstance(value, bool) else float(value)
        for field, value in entries[proper].items()
        if field in Grade._fields
    }
    for limit, strength in entries[proper]["steps"]:
        if thickness <= limit:
            return Grade(proper, float(strength), **figures)
    message = f"{proper} is listed up to {limit} mm, not {thickness:g}; give yield_strength and youngs_modulus"
    raise refusal(Code.OUT_OF_RANGE, message, key)


@cache
def american_shapes() -> dict[str, Profile]:
    """Tees and channels by name. A channel's upper flange lies against the plate, so it counts as an angle."""
    shapes = {}
    for row in _rows("american_shapes"):
        depth, web, width, flange = (
            round(INCH * float(row[key]), 6) for key in ("depth", "web", "flange_width", "flange")
        )
        is_tee = "T" in row["name"]
        name = row["name"] if is_tee else f"{row['name']} without its upper flange"
        shapes[row["name"]] = Profile(name, Shape.TEE if is_tee else Shape.ANGLE, depth, web, width, flange)
    return shapes


def vehicle(name: str, key: str) -> Vehicle:
    """A fatigue load model is never taken for the forklift whose name is one letter shorter."""
    if squash(name).startswith("lm3"):
        return _special_vehicle(name, key)
    is_lorry = squash(name).startswith("flm")
    names = [known for known in _data("vehicles") if known.startswith("FLM") or not is_lorry]
    model = choose(name, names, "vehicle model", key)
    return Vehicle(model, **_data("vehicles")[model])


def _special_vehicle(name: str, key: str) -> Vehicle:
    """Load model 3, by its total and the load of each axle line in kN."""
    match = re.fullmatch(r"lm3(\d{3,4})/(\d{3})", squash(name))
    total, each = map(int, match.groups()) if match else (0, 0)
    least, most = en1991_2.SPECIAL_VEHICLES.get(each, (1, 0))
    if not least <= total <= most:
        listed = ", ".join(f"{low}/{line} to {high}/{line}" for line, (low, high) in en1991_2.SPECIAL_VEHICLES.items())
        raise refusal(Code.UNKNOWN_NAME, f'{quote(name)} is no special vehicle; write "LM3 1800/200": {listed}', key)
    gaps = [300.0] * (2 if each == 240 else 1)
    lines = enumerate(en1991_2.axle_lines(total, each))
    return Vehicle(
        f"LM3 {total}/{each}",
        "EN 1991-2, load model 3, at a crawl",
        [[number * en1991_2.AXLE_LINES_APART, force, 150, 1200, *gaps] for number, force in lines],
        road=True,
        unconfirmed="the size of its prints",
    )


def bulb_noses() -> list[tuple[float, ...]]:
    """Each height, with the bulb's projection and its radius; in mm."""
    return sorted({tuple(float(row[key]) for key in ("h_mm", "c_mm", "r_mm")) for row in _rows("bulb_flats")})


@cache
def bulb_flats() -> dict[tuple[float, float], tuple[float, float]]:
    """Area in mm2 and centroid from the welded edge in mm, by height and thickness."""
    return {
        (float(row["h_mm"]), float(row["t_mm"])): (100 * float(row["area_cm2"]), 10 * float(row["centroid_cm"]))
        for row in _rows("bulb_flats")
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
