"""The designs to choose from: families that differ in their other keys, each with a ladder of plate thicknesses."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from platecli.case.catalogue import bulb_flats
from platecli.case.keys import Raw
from platecli.case.ranges import Axis, axis_of, grid
from platecli.case.reader import build_case
from platecli.case.source import Source
from platecli.case.words import squash
from platecli.codes import iacs_s35
from platecli.core.errors import CaseError, Message, refusal
from platecli.core.model import Case
from platecli.core.names import Basis, Code
from platecli.core.section import share_without_strakes

THICKNESS, PROFILE, SPACING = "plate.thickness", "stiffeners.profile", "stiffeners.spacing"
STOCK = "2:80:0.5"
_MOST_THICKNESSES = 2000
Option = tuple[Mapping[str, object], Case]  # the keys that are varied, and the case with them


class Design(NamedTuple):
    thickness: float
    keys: Mapping[str, object]  # the others that are varied
    mass: float  # kg/m2, as built
    target: float = 1.0  # the utilisation that it may have
    sized: str = THICKNESS  # the key that has the thickness

    @property
    def overrides(self) -> dict[str, object]:
        return {self.sized: self.thickness, **self.keys}


class Family(NamedTuple):
    """Mass is linear in the plate's thickness."""

    keys: Mapping[str, object]
    other_mass: float
    density: float  # kg/m2 for each mm
    target: float = 1.0
    sized: str = THICKNESS

    def mass(self, thickness: float) -> float:
        return self.other_mass + self.density * thickness

    def design(self, thickness: float) -> Design:
        return Design(thickness, self.keys, self.mass(thickness), self.target, self.sized)


class Space(NamedTuple):
    families: list[Family]
    ladder: list[float]
    start: float  # the thickness to try first
    notes: list[str]
    units: dict[str, str]  # of each key's bare numbers


def _family(keys: Mapping[str, object], case: Case) -> Family:
    plate = case.inputs["plate"]
    if plate["gross_mass_per_area"] is None:
        raise CaseError([Message(Code.MISSING_KEY, "sizing needs a density; give one", "material.density")], case.file)
    density = (case.deck.material.density or 0.0) / 1000 * share_without_strakes(case.deck)
    return Family(keys, plate["gross_mass_per_area"] - density * plate["thickness"], density)


def _axes(ranges: Sequence[tuple[str, str]], tables: Raw) -> list[Axis]:
    catalogue = ";".join(f"HP {height:g}x{thickness:g}" for height, thickness in bulb_flats())
    return [
        axis_of(key, catalogue if squash(text).rstrip(";") == "hp" and key.endswith("profile") else text, tables)
        for key, text in ranges
    ]


def _thicknesses(axis: Axis) -> list[float]:
    if len(axis.values) > _MOST_THICKNESSES:
        raise refusal(Code.TOO_LARGE, f"more than {_MOST_THICKNESSES} thicknesses; take longer steps", THICKNESS)
    assert axis.key.kind.reader is not None
    sizes = {float(f"{axis.key.kind.reader.read(value, []):.12g}") for value in axis.values}
    return sorted(int(size) if size.is_integer() else size for size in sizes)


def _built(
    source: Source, fixed: Mapping[str, object], options: Sequence[Mapping[str, object]]
) -> tuple[list[Option], list[str]]:
    """The options that make a sound case, and a note on those that do not."""
    sound, refused = [], []
    for keys in options:
        try:
            sound.append((keys, build_case(source, {**fixed, **keys})))
        except CaseError as error:
            refused.append((keys, error))
    if not sound:
        raise refused[0][1]
    if not refused:
        return sound, []
    keys, first = refused[0]
    note = f"{len(refused)} of {len(options)} choices make no sound case and are left out"
    return sound, [f"{note}, as {_in_words(keys)}: {first.errors[0].message}"]


def _in_proportion(options: Sequence[Option]) -> tuple[list[Option], list[str]]:
    """The options without the stiffeners that UR S35 finds too slender, and a note on those."""
    slender = [(keys, case) for keys, case in options if _broken_proportions(case)]
    if not slender:
        return list(options), []
    keys, case = slender[0]
    note = (
        f"{len(slender)} of {len(options)} choices are outside the proportions of {iacs_s35.SOURCE} and are left out,"
        f" as {_in_words(keys)}: {_broken_proportions(case)[0]}"
    )
    if len(slender) == len(options):
        raise CaseError([Message(Code.SLENDER_STIFFENER, f"{note}; offer stockier ones", "stiffeners")], case.file)
    return [(keys, case) for keys, case in options if not _broken_proportions(case)], [note]


def _broken_proportions(case: Case) -> Sequence[str]:
    """On the elastic basis the strips follow a slender stiffener's buckling, so any may be chosen."""
    is_plastic = any(criteria.basis is Basis.PLASTIC for criteria in case.all_criteria)
    return iacs_s35.broken_proportions(case.deck.ribs) if is_plastic and case.deck.is_stiffened else ()


def _in_words(keys: Mapping[str, object]) -> str:
    return ", ".join(f"{key} = {value}" for key, value in keys.items())


def space_of(source: Source, case: Case, ranges: Sequence[tuple[str, str]]) -> Space:
    """`case` is the source with the user's own overrides."""
    if case.deck.is_slab:
        raise CaseError([Message(Code.NOT_APPLICABLE, "a slab has no thickness to size; use sweep")], case.file)
    if case.inputs["plate"]["gauged"]:
        raise refusal(
            Code.CONFLICT, "a gauged plate is built already; rate gives its renewal thickness", "plate.gauged"
        )
    axes = _axes(ranges, source.tables)
    if twice := next((axis.key.name for axis in axes if axis.key.name in case.overrides), None):
        raise refusal(Code.CONFLICT, "--set gives this too; keep one", twice)
    of_thickness = [axis for axis in axes if axis.key.name == THICKNESS]
    if len(of_thickness) > 1:
        raise refusal(Code.CONFLICT, "this is varied twice; keep one", THICKNESS)
    sound, notes = _built(source, case.overrides, list(grid([axis for axis in axes if axis not in of_thickness])))
    if any(axis.key.name.startswith("stiffeners.") and axis.key.name != SPACING for axis in axes):
        sound, too_slender = _in_proportion(sound)
        notes += too_slender
    stock = _thicknesses(of_thickness[0] if of_thickness else axis_of(THICKNESS, STOCK, source.tables))
    rungs, left_out = _built(source, {**case.overrides, **sound[0][0]}, [{THICKNESS: thickness} for thickness in stock])
    fitting = {keys[THICKNESS] for keys, _ in rungs}
    ladder = [thickness for thickness in stock if thickness in fitting]
    start = case.inputs["plate"]["thickness"]
    units = {THICKNESS: "mm"} | {axis.key.name: axis.unit for axis in axes}
    families = [_family(*option) for option in sound]
    return Space(families, ladder, start, notes + left_out if of_thickness else notes, units)
