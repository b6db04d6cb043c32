"""The resolved case in the file's own units, defaults included, as the results repeat it."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from platecli.case.as_built import as_built, pillars_with_tables, table_at
from platecli.case.criteria import criteria_inputs
from platecli.case.load_tables import LoadTable
from platecli.case.scenarios import Loading
from platecli.case.sea import wheels_of
from platecli.case.tables import (
    FORMAT,
    AnyGirderTable,
    CaseFile,
    CombinationTable,
    PlateTable,
    SurfacingTable,
    WeldsTable,
)
from platecli.case.values import PartFactors, PerCent
from platecli.case.vehicles import dynamic_factor
from platecli.case.wastage import Wasting
from platecli.core.deck import Deck, Girders, Interval, Material, PlasticMoment, Stiffener
from platecli.core.loads import Layout, Load, Scenario, envelope
from platecli.core.model import Case
from platecli.core.names import Basis, LimitState, LoadType, Motion
from platecli.core.section import mass_per_area

Json = dict[str, Any]
ROLLING_AT_COLLAPSE = (  # measured by benchmarks/rolling_study.py
    "plate.collapse does not limit the dent: at its limit a small rolling wheel leaves a set of b/300 to b/90,"
    " and of b/110 to b/40 at the clamped collapse load; give [criteria] permanent_set to check that"
)


def describe(case: Case, file: CaseFile, plate: PlateTable, loading: Loading) -> Json:
    deck = case.deck
    return {
        "format": FORMAT,
        "meta": {key: _as_text(value) for key, value in file.meta.items()},
        "material": deck.plate_material and deck.plate_material._asdict(),
        "plate": _plate(deck, plate, as_built(deck, file)),
        "stiffeners": file.stiffeners and _stiffeners(deck) | _wastage(file.stiffeners),
        "girders": _girders(deck.girders, file.girders),
        "end_girders": _girders(deck.end_girders, file.end_girders),
        "longitudinal_girders": [
            (_girders(kind, table_at(y, file)) or {}) | {"y": y} for y, kind in deck.longitudinal_girders
        ],
        "pillars": list(_pillars(deck, file)),
        "ship": file.ship and file.ship.model_dump(),
        "welds": deck.stiffener and _welds(file.welds or WeldsTable()),
        "loads": [_load(load, loading.given[load.name].table, deck) for load in loading.loads],
        "combinations": [_combination(case, file, loading, scenario) for scenario in case.scenarios],
        "criteria": criteria_inputs(case.criteria),
        "rules": [rule.model_dump(exclude_unset=True) for rule in file.rules],
        "fatigue": case.fatigue and file.fatigue and file.fatigue.model_dump() | {"cycles": case.fatigue.cycles},
        "analysis": {"methods": list(case.methods), "frame_spring": case.frame_spring},
        "probes": [{"x": probe.x, "y": probe.y, "z": probe.z} for probe in file.probes],
    }


def _combination(case: Case, file: CaseFile, loading: Loading, scenario: Scenario) -> Json:
    """A scenario as a combination: there is one for each corner of the ranges of global stress and of the welds."""
    table = loading.table_of(scenario, file)
    surfacing = table.surfacing if table else None
    return {
        "name": scenario.name,
        "factors": _factors(table, scenario),
        "limit_states": list(scenario.limit_states),
        "global_stress": scenario.global_stress._asdict(),
        "acceleration": scenario.acceleration._asdict() if table and table.acceleration else None,
        "wheel_loads": _wheel_loads(loading, scenario) if table and table.acceleration else None,
        "passages": scenario.passages,
        "past": scenario.period.is_past or None,
        "growth": (table and table.growth) or None,
        "surfacing": dict(surfacing) if isinstance(surfacing, SurfacingTable) else surfacing,
        "criteria": criteria_inputs(case.under(scenario).criteria) if table and table.criteria else None,
    }


def _factors(table: CombinationTable | None, scenario: Scenario) -> Json:
    if table is None:
        return {scenario.loads[0].name: 1.0}
    present = {load.name for load in scenario.loads}
    factors = {name: factor for name, factor in table.factors.items() if name in present}
    return {name: factor._asdict() if isinstance(factor, PartFactors) else factor for name, factor in factors.items()}


def _wheel_loads(loading: Loading, scenario: Scenario) -> list[Json]:
    """In kN with their factors, for each way that each vehicle may face."""
    return [
        {
            "load": load.name,
            "direction": layout.direction,
            "reversed": layout.reversed,
            "forces": [round(envelope(wheel).force / 1000, 3) for wheel in wheels_of(layout, given.wheels.tyres)],
        }
        for load in scenario.vehicles
        if (given := loading.given.get(load.name)) and given.wheels
        for layout in load.layouts
    ]


def _as_text(value: object) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key}: {_as_text(item)}" for key, item in value.items())
    return ", ".join(map(_as_text, value)) if isinstance(value, list) else str(value)


def _welds(table: WeldsTable) -> Json:
    return {key: _weld(ends) for key, ends in table.stiffnesses.items()} | {"throat": table.throat}


def _weld(ends: Interval | None) -> object:
    """One stiffness, or the least and the most."""
    shown = [end if math.isfinite(end) else "rigid" for end in dict.fromkeys(ends or [math.inf])]
    return shown if len(shown) > 1 else shown[0]


def _moment(moment: PlasticMoment | None) -> Json | None:
    return {key: value / 1000 for key, value in moment._asdict().items()} if moment else None


def _wastage(table: Wasting) -> Json:
    corrosion = str(table.corrosion) if isinstance(table.corrosion, PerCent) else table.corrosion
    return {"corrosion": corrosion, "gauged": table.gauged}


def _plate(deck: Deck, table: PlateTable, built: Deck) -> Json:
    return {
        "thickness": table.thickness,
        **_wastage(table),
        "net_thickness": table.thickness and deck.thickness,
        "spans": list(deck.spans),
        "continuous": deck.continuous,
        "width": deck.width,
        "edges": deck.edges._asdict(),
        "unstated": sorted(deck.unstated),
        "in_plane": deck.in_plane,
        "surfacing": table.surfacing and dict(table.surfacing),
        "mass_per_area": mass_per_area(deck),
        "gross_mass_per_area": mass_per_area(built),
        "plastic_moment": _moment(deck.plastic_moment),
        "zones": [
            {"x": list(given.x), "y": list(given.y), "plastic_moment": _moment(zone.moment)}
            for given, zone in zip(table.zones, deck.zones, strict=True)
        ],
        "columns": [dict(column) for column in table.columns],
        "strakes": [
            {"y": list(y), "thickness": given.thickness, "net_thickness": net, "material": material._asdict()}
            for given, (y, net, material) in zip(table.strakes, deck.strakes, strict=True)
        ],
    }


def _profile(member: Stiffener, names: Mapping[str, str]) -> Json:
    """Net sizes, under the keys of the case file."""
    sizes = {
        names.get(key, key): value
        for key, value in member._asdict().items()
        if isinstance(value, float) and 0 < value < math.inf
    }
    return {"profile": member.name, "type": member.shape, **sizes, "material": member.material._asdict()}


def _stiffeners(deck: Deck) -> Json:
    names = {"height": "core_height", "flange_thickness": "bottom_thickness"} if deck.is_web_core else {}
    return _profile(deck.ribs, names) | ({"diaphragms": deck.ribs.diaphragms} if deck.ribs.closed else {})


def _girders(kind: Girders | None, table: AnyGirderTable | None) -> Json | None:
    if kind is None or table is None:
        return None
    keys = {"ends", "supports", "slot", "tip_height", "web_stiffeners", "brackets", "cutout", "connection"}
    at_supports = {"bearing": _bearing(kind.bearing)} if kind.supports else {}
    return _profile(kind.profile, {}) | _wastage(table) | table.model_dump(include=keys) | at_supports


def _bearing(length: float | None) -> float | str | None:
    return "stiffened" if length == math.inf else length


def _pillars(deck: Deck, file: CaseFile) -> Iterator[Json]:
    for (x, y, section, height, every, bearing), table in pillars_with_tables(deck, file):
        yield {
            "x": x,
            "y": y,
            "every": every or None,
            "profile": section and section.name,
            "height": height or None,
            "bearing": _bearing(bearing),
            **_wastage(table),
            "material": section and section.material._asdict(),
        }


def _load(load: Load, table: LoadTable, deck: Deck) -> Json:
    """Forces include the dynamic factor, and prints the spread through the surfacing."""
    common = {"name": load.name, "type": load.type, "dynamic_factor": dynamic_factor(table)}
    if not load.layouts:
        patch = load.patches[0]
        x = [patch.x0 - deck.origin, patch.x1 - deck.origin]
        return common | {"x": x, "y": [patch.y0, patch.y1], "force": patch.force / 1000, "pattern": load.is_patterned}
    return common | {
        "model": table.model,
        "mix": table.mix,
        "tracks": table.tracks and dict(table.tracks),
        "x": [end - deck.origin for end in load.x],
        "y": list(load.y),
        "directions": list(dict.fromkeys(layout.direction for layout in load.layouts)),
        "motion": Motion.ROLLING if load.rolls else Motion.STANDING,
        "reversed": list(dict.fromkeys(layout.reversed for layout in load.layouts)),
        "tyres": [] if load.lorries else _tyres(load.layouts[0]),
        "lorries": [
            {"share": 100 * lorry.share, "tyres": _tyres(lorry.layouts[0])} for lorry in load.leading or load.lorries
        ],
        "lane": load.lane and {"pressure": 1000 * load.lane.pressure, "width": load.lane.width},
        "axles": table.axles if table.type is LoadType.TANDEM else None,
        "carriageway": table.carriageway and list(table.carriageway),
        **table.model_dump(include={"axle_force", "cg_height", "repeat", "joint_distance", "table"}),
    }


def _tyres(layout: Layout) -> list[Json]:
    return [
        {
            "dx": tyre.x,
            "dy": tyre.y,
            "size_x": tyre.length,
            "size_y": tyre.width,
            "force": tyre.force / 1000,
            "pressure": tyre.pressure,
        }
        for tyre in layout.tyres
    ]


def material_text(material: Material) -> str:
    grade = f"{material.grade}, " if material.grade else ""
    welded = " as welded" if material.is_welded else ""
    elastic = f"E {material.youngs_modulus:g} MPa, poisson {material.poisson:g}"
    return f"{grade}fy {material.yield_strength:g} MPa{welded}, {elastic}"


def motion_notes(loads: Iterable[Load], case: Case) -> Iterator[str]:
    """What a wheel's motion means for the set that it leaves."""
    wheeled = [load for load in loads if load.layouts]
    for load in wheeled if any(criteria.permanent_set for criteria in case.all_criteria) else ():
        if load.rolls:
            yield f'{load.name}: it rolls to and fro; give motion = "standing" for one spot for life'
        else:
            yield f"{load.name}: it stands on one spot for life; driving would about double the set that it leaves"
    ultimate = [
        case.under(scenario).criteria for scenario in case.scenarios if LimitState.ULTIMATE in scenario.limit_states
    ]
    collapses = any(criteria.basis is Basis.PLASTIC and not criteria.permanent_set for criteria in ultimate)
    if collapses and not case.deck.is_slab and any(load.rolls for load in wheeled):
        yield ROLLING_AT_COLLAPSE


def structure_notes(deck: Deck, plate: PlateTable) -> list[str]:
    """The structure as it was understood, in words."""
    held_down = "the supports hold the plate down as well as up: a loose one that is not held down lifts at its corners"
    if deck.is_slab:
        return [held_down]
    loss = (plate.thickness or 0.0) - deck.thickness
    net = f" as gauged, of {plate.thickness:g} mm" if plate.gauged else f" net of {loss:g} mm corrosion" if loss else ""
    notes = [f"plate {deck.thickness:g} mm{net}: {material_text(deck.material)}"]
    if (rib := deck.stiffener) is not None:
        flange = f", flange {rib.flange_width:.3g} x {rib.flange_thickness:.3g} mm" if rib.flange_width else ""
        material = "as the plate" if rib.material == deck.material else material_text(rib.material)
        notes.append(f"{rib.name} at {rib.spacing:g} mm (net web {rib.thickness:g} mm{flange}): {material}")
    else:
        notes.append(f"{held_down}, and deflects more")
    if plate.surfacing:
        notes.append(
            f"prints spread through {plate.surfacing.thickness:g} mm of surfacing at 1:{plate.surfacing.spread:g}"
        )
    return notes
