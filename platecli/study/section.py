"""The properties of one stiffener, bare and with its plating, from a profile's name or a case."""

import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from platecli.case.reader import build_case
from platecli.case.source import Source, read_source
from platecli.case.units import parse_number
from platecli.case.words import quote, squash
from platecli.case.written import unmistakable
from platecli.core.deck import Deck, Girders, Stiffener
from platecli.core.errors import CaseError, Message, refusal
from platecli.core.framing import Girder, girders_of
from platecli.core.names import Code, Shape
from platecli.core.section import Block, plating, properties, stiffener_blocks
from platecli.core.walls import stiffener_walls
from platecli.solvers.gbt.sections import Lipped, distortional_modes, held_purlin
from platecli.solvers.girder.outline import is_at_end
from platecli.solvers.girder.section import girder_section, girder_spans
from platecli.solvers.section.solid import SolidSection, solid_section
from platecli.solvers.section.thin_walled import Segment, centre_line, thin_walled
from platecli.study.contours import contour

Group = Mapping[str, tuple[float, str]]  # name: (number, unit)
_LIPPED = {"c": Shape.CHANNEL, "z": Shape.ZED, "hat": Shape.HAT}
_MODE_UNITS = ("", "", "1/mm2", "1/mm2", "1/mm2", "N/mm2", "mm2", "N/mm4", "")
_PURLIN_UNITS = ("mm", "mm", "", "", "N", "mm6", "N", "mm4")
_SHORTEST_LIP = 2  # thicknesses: the bend itself takes up this much
_APART = 6000.0  # a spacing at which no profile touches the next


class Request(NamedTuple):
    plate: float | str | None = None  # its thickness, as a case file would give it
    spacing: float | str | None = None
    sheeting: float = 1.0  # kN*m/(m*rad)


class Sheet(NamedTuple):
    name: str
    groups: Mapping[str, Group]
    notes: tuple[str, ...]


def _stiffener_table(name: str) -> dict[str, object]:
    """Cold-formed profiles are C, Z or HAT, then height x flange (a hat's crown) x lip x thickness."""
    match = re.fullmatch(r"(c|z|hat)((?:\d[\d.,]*[x×*/]){3}\d[\d.,]*)(?:mm)?", squash(name))
    if match is None:
        return {"profile": name}
    height, width, lip, thickness = map(parse_number, re.split("[x×*/]", match[2]))
    if 0 < lip < _SHORTEST_LIP * thickness:
        message = (
            f"this could be a rolled profile with a web of {lip:g} mm and flanges of {thickness:g} mm, or a cold-formed"
            f" one with a lip of only {lip:g} mm; a name gives height x flange x lip x thickness, with a lip of 0 for"
            " none. Rolled channels and zeds, whose walls differ, are not covered"
        )
        raise refusal(Code.AMBIGUOUS, message)
    sizes = {"height": height, "flange_width": width, "lip": lip, "thickness": thickness}
    return {"type": _LIPPED[match[1]]} | {key: f"{unmistakable(str(size))} mm" for key, size in sizes.items()}


def _deck_of_name(name: str, request: Request) -> Deck:
    tables = {
        "material": {"yield_strength": 235, "youngs_modulus": 210000},
        "plate": {"thickness": 10 if request.plate is None else request.plate, "length": _APART},
        "loads": [{"type": "pressure", "pressure": 1}],
    }
    try:
        stiffeners = _stiffener_table(name) | {"spacing": _APART if request.spacing is None else request.spacing}
        return build_case(Source(name, "", tables | {"stiffeners": stiffeners}), {}).deck
    except CaseError as error:
        hint = '; cold-formed ones like "C 200x65x20x1.5", "Z ..." or "HAT ..."'
        options = {"plate.thickness": "--plate", "stiffeners.spacing": "--spacing"}
        problems = [
            problem._replace(
                message=problem.message + hint if "is not a profile" in problem.message else problem.message,
                key=options.get(problem.key or ""),
            )
            for problem in error.errors
        ]
        raise CaseError(problems, name) from None


def section_of(subject: str, request: Request) -> Sheet:
    is_case = subject.lower().endswith(".toml") or (len(subject) < 200 and Path(subject).is_file())
    if not is_case and (request.plate is None) != (request.spacing is None):
        raise CaseError([Message(Code.MISSING_KEY, "the plating needs both --plate and --spacing; give both")], subject)
    given = {"plate.thickness": request.plate, "stiffeners.spacing": request.spacing}
    overrides = {key: value for key, value in given.items() if value is not None}
    deck = build_case(read_source(subject), overrides).deck if is_case else _deck_of_name(subject, request)
    if deck.stiffener is None:
        message = f"{quote(subject)} has no [stiffeners]; add them, or name a profile"
        raise CaseError([Message(Code.MISSING_KEY, message)], subject)
    plated = is_case or request.plate is not None
    groups = {"profile": _bare(deck.ribs)} | ({"with_plating": _plated(deck)} if plated else {})
    groups |= {name: _girder(deck, girder) for name, girder in _girders(deck).items()}
    return Sheet(deck.ribs.name, groups | dict(_distortion(deck.ribs, request.sheeting)), tuple(_notes(deck, plated)))


def _notes(deck: Deck, plated: bool) -> Iterator[str]:
    yield "z runs down from the plate's underside, y from the web or the axis of symmetry."
    if deck.ribs.closed or deck.ribs.shape in _LIPPED.values():
        yield "Corners are sharp. Shear centre, torsion and warping are those of the thin-walled centre line."
    else:
        corners = "The bulb is rounded." if deck.ribs.shape is Shape.BULB else "Corners are sharp."
        yield f"{corners} Shear centre, torsion and warping are those of the solid section."
    if plated:
        yield f"The plating is {deck.ribs.spacing:g} x {deck.thickness:g} mm and fully effective; sizes are net."
        if deck.material.youngs_modulus != deck.ribs.material.youngs_modulus:
            yield "With plating, area and elastic values are transformed to the plate's Young's modulus."
    else:
        yield "Add --plate and --spacing for the section with its plating."
    for girder in _girders(deck).values():
        yield f"The {girder.name} is {girder.kind.profile.name}, net of openings, with the plate's effective width."
    if deck.ribs.shape in _LIPPED.values():
        yield f"Modes are Schardt's (1989, eq. 5.1-5.38), for E = {deck.ribs.material.youngs_modulus:g} MPa."
        if plated:
            yield "What lies against the plating adds nothing to it, as in the checks."


def _block(rib: Stiffener, segment: Segment) -> Block:
    (ya, za), (yb, zb), t = segment
    if za == zb:
        return Block(abs(yb - ya), za - t / 2, za + t / 2, rib.material)
    return Block(t, min(za, zb), max(za, zb), rib.material)


def _bending(blocks: list[Block], inertia: float | None = None) -> Group:
    section = properties(blocks)
    section = section._replace(inertia=inertia or section.inertia)
    top = min(block.top for block in blocks)
    bottom = max(block.bottom for block in blocks)
    return {
        "area": (section.area, "mm2"),
        "centroid_z": (section.centroid, "mm"),
        "inertia_y": (section.inertia, "mm4"),
        "elastic_modulus_top": (section.inertia / (section.centroid - top), "mm3"),
        "elastic_modulus_bottom": (section.inertia / (bottom - section.centroid), "mm3"),
        "plastic_modulus": (section.plastic_modulus, "mm3"),
    }


def _bare(rib: Stiffener) -> Group:
    """The properties of the stiffener alone; of a web-core deck, those of one web."""
    if rib.shape is Shape.WEB_CORE:
        rib = rib._replace(shape=Shape.FLAT, flange_thickness=0.0)
    segments = centre_line(rib)
    cold_formed = rib.shape in _LIPPED.values()
    blocks = [_block(rib, segment) for segment in segments] if cold_formed else list(stiffener_blocks(rib, 0.0))
    if cold_formed or rib.closed:
        of_thickness = sum(abs(end[1] - start[1]) * thickness**3 / 12 for start, end, thickness in segments)
        line = thin_walled(segments)
        about_y, about_z, product = line.inertias
        weak = SolidSection(line.centroid, about_y, about_z + of_thickness, product, *line[3:])
    else:
        weak = solid_section(contour(rib), min(rib.thickness, rib.flange_thickness or math.inf))
    is_symmetric = rib.shape in (Shape.FLAT, Shape.TEE)
    return {
        **_bending(blocks, weak.inertia_y if rib.shape is Shape.BULB else None),
        "centroid_y": (0.0 if is_symmetric else round(weak.centroid[0], 9), "mm"),
        "inertia_z": (weak.inertia_z, "mm4"),
        "inertia_yz": (0.0 if is_symmetric else weak.inertia_yz, "mm4"),
        "shear_centre_y": (0.0 if is_symmetric else round(weak.shear_centre[0], 9), "mm"),
        "shear_centre_z": (rib.height / 2 if rib.shape is Shape.FLAT else round(weak.shear_centre[1], 9), "mm"),
        "torsion_constant": (weak.torsion, "mm4"),
        "warping_constant": (weak.warping, "mm6"),
    }


def _plated(deck: Deck) -> Group:
    rib = deck.ribs
    plate = plating(deck, rib.spacing)._replace(top=-deck.thickness, bottom=0.0)
    bending = _bending([plate, *stiffener_blocks(rib, 0.0)])
    return {**bending, "torsion_constant_of_cell": (_bredt(deck), "mm4")} if rib.closed else bending


def _girders(deck: Deck) -> dict[str, Girder]:
    """One girder of each kind, by the name of its group."""
    kinds: dict[Girders, Girder] = {}
    for girder in sorted(girders_of(deck), key=lambda girder: is_at_end(deck, girder)):
        kinds.setdefault(girder.kind, girder)
    named = {}
    for girder in kinds.values():
        name = f"girder_at_y_{girder.at:g}" if girder.along else "end_girder" if is_at_end(deck, girder) else "girder"
        named[name] = girder
    return named


def _girder(deck: Deck, girder: Girder) -> Group:
    """A girder's figures as the checks take it, in its longest span."""
    start, end = max((span.extent for span in girder_spans(deck, girder)), key=lambda extent: extent[1] - extent[0])
    section = girder_section(deck, girder, (start + end) / 2)
    return {
        "area": (sum(block.area for block in stiffener_blocks(girder.kind.profile, 0.0)), "mm2"),
        "top_flange_width": (section.top_flange, "mm"),
        "elastic_modulus_top": (section.top_modulus, "mm3"),
        "elastic_modulus_bottom": (section.bottom_modulus, "mm3"),
        "shear_area": (section.shear_area, "mm2"),
    }


def _bredt(deck: Deck) -> float:
    """Torsion constant 4 A^2 / sum(b / t) of the cell that a closed rib makes with the plate, in mm4."""
    left, right, bottom = stiffener_walls(deck, 0.0)
    lid = math.dist(left.start, right.start)
    enclosed = (lid + bottom.width) / 2 * bottom.start[1]
    return 4 * enclosed**2 / (sum(wall.width / wall.thickness for wall in (left, right, bottom)) + lid / deck.thickness)


def _lipped(rib: Stiffener) -> Lipped:
    """Schardt's sizes: the centre line runs along lip, flange, web, flange and lip."""
    lip, flange, web = (math.dist(start, end) for start, end, _ in centre_line(rib)[:3])
    return Lipped(rib.shape, web, flange, lip, rib.thickness)


def _distortion(rib: Stiffener, sheeting: float) -> Iterator[tuple[str, Group]]:
    if rib.shape not in _LIPPED.values() or rib.lip <= rib.thickness:
        return
    section = _lipped(rib)
    rigidity = rib.material.plate_rigidity(rib.thickness)
    yield "centre_line", {name: (size, "mm") for name, size in zip(Lipped._fields[1:], section[1:], strict=True)}
    for number, mode in enumerate(distortional_modes(section, rigidity), 5):
        yield f"mode_{number}", dict(zip(mode._fields, zip(mode, _MODE_UNITS, strict=True), strict=True))
    if not rib.closed:
        line = thin_walled(centre_line(rib))
        purlin = held_purlin(section, line.inertias, line.warping, rigidity, 1000 * sheeting)
        values = dict(zip(purlin._fields, zip(purlin, _PURLIN_UNITS, strict=True), strict=True))
        yield "held_by_sheeting", {"sheeting": (sheeting, "kN*m/(m*rad)"), **values}
