"""Choosing what to export: a load or combination, where its vehicles stand or roll, and platecheck's own answer."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from platecli import __version__
from platecli.case.words import choose
from platecli.checks.dispatch import check_case
from platecli.checks.nonlinear.permanent_set import NOMINAL_LIMIT
from platecli.core.deck import Deck
from platecli.core.errors import CaseError, Message
from platecli.core.fields import PlateField, fields
from platecli.core.framing import pillars_of
from platecli.core.loads import GlobalStress, Patch, Placement, Scenario, clip_all, parked
from platecli.core.model import Case, Point
from platecli.core.names import CheckId, Code, Edge, LimitState, Method
from platecli.core.results import Analysis, Place, Position, placements_at
from platecli.placement.arrangement import across_any_field, patches_of, tyres_of
from platecli.placement.parts import lengthened
from platecli.placement.patterns import as_given
from platecli.placement.tracks import Track, track_through
from platecli.study.export.bricks import Mesh, Plan, plan
from platecli.study.export.calculix import comment, input_deck, steps_of
from platecli.study.export.rolling import PASSES, rolling_deck

MOST_BRICKS = 200_000


class Request(NamedTuple):
    load: str | None = None  # by default the one that governs
    nonlinear: bool | None = None  # by default where the permanent set is limited
    refine: float = 1.0


class _Rolling(NamedTuple):
    track: Track
    centre: Point  # of the heaviest print on the field, where it would do most harm standing
    analysis: Analysis


def _refusal(case: Case, code: Code, message: str) -> CaseError:
    return CaseError([Message(code, message)], case.file)


def _limits_set(case: Case, scenario: Scenario) -> bool:
    return bool(case.under(scenario).criteria.set_limits(scenario))


def _scenario(case: Case, request: Request) -> Scenario:
    by_name = {scenario.name: scenario for scenario in case.scenarios}
    if request.load:
        return by_name[choose(request.load, by_name, "load or combination", "--load")]
    may_yield = request.nonlinear is not False
    limited = [scenario for scenario in case.scenarios if _limits_set(case, scenario) and may_yield]
    static = [scenario for scenario in case.scenarios if LimitState.FATIGUE not in scenario.limit_states]
    candidates = tuple(limited or static or case.scenarios)
    governing = check_case(case._replace(scenarios=candidates, methods=())).governing if len(candidates) > 1 else None
    return by_name.get((governing and governing.load) or "", candidates[0])


def _static(scenario: Scenario) -> Scenario:
    states = tuple(state for state in scenario.limit_states if state is not LimitState.FATIGUE)
    return scenario._replace(limit_states=states or (LimitState.ULTIMATE,))


def _answer(case: Case, scenario: Scenario, plastic: bool) -> Analysis | None:
    deck = case.deck
    by_strips = deck.has_supported_ends if deck.stiffener else deck.edges[:2] == (Edge.PINNED, Edge.PINNED)
    method = Method.NONLINEAR if plastic else Method.FINITE_STRIP if by_strips else Method.GBT
    if method is Method.GBT:  # it would magnify the deflection, which a linear deck does not
        scenario = scenario._replace(global_stress=GlobalStress())
    result = check_case(case._replace(scenarios=(_static(scenario),)), [method])
    return next(iter(result.analyses), None)


def _placements(case: Case, scenario: Scenario, positions: tuple[Position, ...]) -> list[Placement]:
    """A vehicle that no analysis has placed stands in the middle of its range."""
    placed = placements_at(scenario, positions, case.deck.origin)
    absent = (load for load in scenario.vehicles if all(at.load.name != load.name for at in placed))
    return [*placed, *(parked(load)._replace(x=sum(load.x) / 2, y=sum(load.y) / 2) for load in absent)]


def _standing(scenario: Scenario, placements: list[Placement]) -> Scenario:
    fixed = (
        at.load._replace(layouts=(at.layout,), x=(at.x,) * 2, y=(at.y,) * 2, rolls=False, stow=None)
        for at in placements
    )
    return scenario._replace(loads=(*fixed, *(load for load in scenario.loads if not load.layouts)))


def _platecheck_figures(case: Case, scenario: Scenario, points: dict[str, Point], plastic: bool) -> Iterator[str]:
    analysis = _answer(case._replace(probes=tuple(points.values())), scenario, plastic)
    for name, probe in zip(points, analysis.probes if analysis else (), strict=False):
        if analysis and probe.deflection is not None:
            yield f"platecheck ({analysis.method}): U3 of {name} under load = {probe.deflection:.5g} mm"
    if analysis and analysis.values.get("permanent_set") is not None:
        yield f"platecheck: permanent set under the print = {analysis.values['permanent_set']:.5g} mm"


def _centre(case: Case, scenario: Scenario, placements: list[Placement], plastic: bool) -> Point:
    """The centre of the print that deflects most."""
    deck, spans = case.deck, case.deck.checked_spans
    tyres = tyres_of(placements)
    prints = clip_all(tyres or scenario.patches, (spans[0][0], spans[-1][1]), (0.0, deck.width))
    points = tuple(Point(part.x, part.y) for part in prints) or (Point(deck.length / 2, deck.width / 2),)
    analysis = _answer(case._replace(probes=points), scenario, plastic) if len(points) > 1 else None
    depths = [probe.deflection or 0.0 for probe in analysis.probes] if analysis else [0.0]
    return points[depths.index(max(depths))]


def _rolling(case: Case, scenario: Scenario) -> _Rolling | None:
    """The track of platecheck's own check, with the nominal limit if there is no other. None if nothing rolls on it."""
    if not any(load.rolls for load in scenario.vehicles):
        return None
    deck = case.deck
    case = case.under(scenario)
    scenario = _static(scenario)
    if not case.criteria.set_limits(scenario):
        limits = dict.fromkeys(scenario.limit_states, NOMINAL_LIMIT)
        case = case._replace(criteria=case.criteria._replace(permanent_set=limits))
    result = check_case(case._replace(scenarios=(scenario,)), [Method.NONLINEAR])
    checks = [check for check in result.checks if check.id is CheckId.PERMANENT_SET and check.positions]
    if not checks:
        return None
    check = max(checks, key=lambda check: check.utilisation or 0.0)
    placements = tuple(_placements(case, across_any_field(deck, scenario), check.positions))
    tyres = tyres_of(at for at in placements if at.load.rolls)
    field = _field_at(deck, check.place)
    track = track_through(deck, field, placements)
    if track is None or len(track.stations) < 2:
        return None
    lead = max(clip_all(tyres, field.x, field.y), key=lambda part: round(part.force))
    on_its_line = _on_line(scenario, placements, track)
    if on_its_line != scenario:
        result = check_case(case._replace(scenarios=(on_its_line,)), [Method.NONLINEAR])
    analysis = max(result.analyses, key=lambda analysis: "set_by_pass" in analysis.series)
    return _Rolling(track, Point(lead.x, lead.y), analysis)


def _on_line(scenario: Scenario, placements: Iterable[Placement], track: Track) -> Scenario:
    """The exported wheels keep to one line, so the figures that they are compared with must too."""
    loads = {load.name: load for load in scenario.loads}
    for at in placements:
        if at.load.rolls:
            load = loads[at.load.name]._replace(layouts=(at.layout,))
            loads[load.name] = load._replace(y=(at.y, at.y)) if track.along else load._replace(x=(at.x, at.x))
    return scenario._replace(loads=tuple(loads.values()))


def _field_at(deck: Deck, place: Place | None) -> PlateField:
    """The field whose centre a check names."""
    assert place is not None and place.x is not None and place.y is not None
    centre = place.x + deck.origin, place.y
    return min(fields(deck), key=lambda field: math.dist(centre, (sum(field.x) / 2, sum(field.y) / 2)))


def _on_deck(deck: Deck, patches: Iterable[Patch]) -> tuple[Patch, ...]:
    return clip_all(patches, (0.0, deck.length), (0.0, deck.width))


def _points(case: Case, centre: Point) -> dict[str, Point]:
    return {"CENTRE": centre} | {f"PROBE{index}": point for index, point in enumerate(case.probes, 1)}


def _mesh(case: Case, layout: Plan) -> Mesh:
    if (count := len(layout.quads) * (len(layout.stations) - 1)) > MOST_BRICKS:
        message = f"{count} bricks are more than {MOST_BRICKS}; lower --refine, or export a smaller part"
        raise _refusal(case, Code.TOO_LARGE, message)
    return Mesh(layout)


def _header(case: Case, scenario: Scenario, layout: Plan, plastic: bool, notes: Iterable[str]) -> list[str]:
    deck = case.deck
    general = [
        f"{case.title or case.name}: {scenario.name}. Written by platecheck {__version__}; run it with: ccx JOBNAME",
        "Elastic-plastic with large deflections." if plastic else "Linear.",
        "N, mm and MPa, net of corrosion. z and U3 point down. Where the model is cut short, it is symmetric:",
        f"x runs from 0 to {layout.ends[0]:g} of {deck.length:g}, y from 0 to {layout.ends[1]:g} of {deck.width:g}.",
    ]
    if len(deck.spans) > 1 and not deck.girders:
        general.append("The cross girders are rigid.")
    if deck.has_girders and plastic:
        general.append("The girders bend here. In platecheck's own nonlinear figures they are rigid.")
    return [line for note in (*general, *notes) for line in comment(note)]


def _stands(at: Placement) -> str:
    return f"{at.load.name} stands at x {at.x:g}, y {at.y:g}, {at.layout.direction}"


def _standing_lines(case: Case, scenario: Scenario, plastic: bool, refine: float) -> list[str]:
    deck = case.deck
    worst = _answer(case, scenario, plastic) if scenario.moves else None
    placements = _placements(case, scenario, worst.positions if worst else ())
    scenario = _standing(scenario, placements)
    stress = scenario.global_stress
    patches = _on_deck(deck, patches_of(deck, scenario, placements))
    tyres = _on_deck(deck, tyres_of(placements))
    points = _points(case, _centre(case, scenario, placements, plastic))
    mesh = _mesh(case, plan(deck, [patches], tyres, stress, list(points.values()), plastic=plastic, refine=refine))
    notes = [*map(_stands, placements), *_platecheck_figures(case, scenario, points, plastic)]
    body = input_deck(mesh, patches, stress, points, steps_of(stress, plastic=plastic, refine=refine))
    return [*_header(case, scenario, mesh.plan, plastic, notes), *body]


def _rolling_notes(deck: Deck, stress: GlobalStress, rolling: _Rolling) -> Iterator[str]:
    stations = rolling.track.stations
    for start, end in zip(stations[0], stations[-1], strict=True):
        way = f"from x {start.x:g}, y {start.y:g} to x {end.x:g}, y {end.y:g}, {start.layout.direction}"
        yield _stands(start) if start == end else f"{start.load.name} rolls {way}"
    yield f"{PASSES} passes to and fro, of {len(stations)} stations. After a pass all loads are removed."
    yield "The .dat file then lists TRACK, the plate's mid-plane in the fields that are rolled on."
    if deck.stiffener:
        yield "The set is its largest U3 from the straight line between the field's two RIBS at the same x."
    else:
        yield "The set is its largest U3."
    if any(stress):
        yield "The global stress stays, and is removed for a last list; platecheck gives the deeper of the two sets."
    if by_pass := rolling.analysis.series.get("set_by_pass"):
        yield f"platecheck: set by pass = {', '.join(f'{depth:.4g}' for depth in by_pass.y) or 'none'} mm"
    final = rolling.analysis.values.get("rolling_set")
    if final is None:
        yield "platecheck: no rolling set, as it keeps growing or cannot be followed"
    else:
        yield f"platecheck: rolling set, once more passes add no more = {final:.4g} mm"


def _rolling_lines(case: Case, scenario: Scenario, rolling: _Rolling, refine: float) -> list[str]:
    deck = case.deck
    stress = scenario.global_stress
    track = rolling.track
    loadings = [_on_deck(deck, patches_of(deck, scenario, station)) for station in track.stations]
    tyres = _on_deck(deck, dict.fromkeys(tyre for station in track.stations for tyre in tyres_of(station)))
    points = _points(case, rolling.centre)
    mesh = _mesh(case, plan(deck, loadings, tyres, stress, list(points.values()), plastic=True, refine=refine))
    rolled_on = [field for field in fields(deck._replace(endless=False)) if field.loads(track.swept)]
    body = rolling_deck(mesh, loadings, stress, points, rolled_on, refine)
    return [*_header(case, scenario, mesh.plan, True, _rolling_notes(deck, stress, rolling)), *body]


def _with_ends(deck: Deck) -> Deck:
    """A part of a deck that runs on, as a deck of its own with the pillars that it has."""
    pillars = (pillar._replace(x=pillar.x - deck.origin, every=0) for pillar in pillars_of(deck))
    return deck._replace(continuous=False, pillars=tuple(pillars))


def export(case: Case, request: Request) -> Iterator[str]:
    """The lines of the input deck, with their ends. All that can be refused is refused before the first."""
    if case.deck.is_slab or case.deck.columns:
        raise _refusal(
            case, Code.NOT_APPLICABLE, "only steel without columns can be exported; give thickness and material"
        )
    scenario = as_given(_scenario(case, request))
    case = case._replace(deck=case.under(scenario).deck._replace(unstated=frozenset()))
    if case.deck.continuous:  # platecheck's own figures are then for the three spans as well
        case = case._replace(deck=_with_ends(lengthened(case.deck, 1).deck))
    plastic = _limits_set(case, scenario) if request.nonlinear is None else request.nonlinear
    if plastic and (rolling := _rolling(case, scenario)):
        lines = _rolling_lines(case, scenario, rolling, request.refine)
    else:
        lines = _standing_lines(case, scenario, plastic, request.refine)
    return (f"{line}\n" for line in lines)
