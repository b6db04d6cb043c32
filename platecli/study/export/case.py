"""Choosing what to export: a load or combination, where its vehicles stand, and platecheck's own answer there."""

from collections.abc import Iterator
from typing import NamedTuple

from platecli import __version__
from platecli.case.words import choose
from platecli.checks.dispatch import check_case
from platecli.core.errors import CaseError, Message
from platecli.core.loads import GlobalStress, Placement, Scenario, clip_all, parked
from platecli.core.model import Case, Point
from platecli.core.names import Code, Edge, LimitState, Method
from platecli.core.results import Analysis, Position, placements_at
from platecli.placement.arrangement import patches_of
from platecli.study.export.bricks import Mesh, plan
from platecli.study.export.calculix import comment, input_deck, steps_of

MOST_BRICKS = 200_000


class Request(NamedTuple):
    load: str | None = None  # by default the one that governs
    nonlinear: bool | None = None  # by default where the permanent set is limited
    refine: float = 1.0


def _refusal(case: Case, code: Code, message: str) -> CaseError:
    return CaseError([Message(code, message)], case.file)


def _scenario(case: Case, request: Request) -> Scenario:
    by_name = {each.name: each for each in case.scenarios}
    if request.load:
        return by_name[choose(request.load, by_name, "load or combination", "--load")]
    limited = [each for each in case.scenarios if case.criteria.set_limits(each) and request.nonlinear is not False]
    static = [each for each in case.scenarios if LimitState.FATIGUE not in each.limit_states]
    candidates = tuple(limited or static or case.scenarios)
    governing = check_case(case._replace(scenarios=candidates, methods=())).governing if len(candidates) > 1 else None
    return by_name.get((governing and governing.load) or "", candidates[0])


def _answer(case: Case, scenario: Scenario, plastic: bool) -> Analysis | None:
    pinned = case.deck.edges[:2] == (Edge.PINNED, Edge.PINNED)
    method = Method.NONLINEAR if plastic else Method.FINITE_STRIP if pinned else Method.GBT
    states = tuple(state for state in scenario.limit_states if state is not LimitState.FATIGUE) or (
        LimitState.ULTIMATE,
    )
    if method is Method.GBT:  # it would magnify the deflection, which a linear deck does not
        scenario = scenario._replace(global_stress=GlobalStress())
    result = check_case(case._replace(scenarios=(scenario._replace(limit_states=states),)), [method])
    return next(iter(result.analyses), None)


def _placements(case: Case, scenario: Scenario, positions: tuple[Position, ...]) -> list[Placement]:
    """A vehicle that no analysis has placed stands in the middle of its range."""
    placed = {each.load.name: each for each in placements_at(scenario, positions, case.deck.origin)}
    return [
        placed.get(load.name) or parked(load)._replace(x=sum(load.x) / 2, y=sum(load.y) / 2)
        for load in scenario.vehicles
    ]


def _standing(scenario: Scenario, placements: list[Placement]) -> Scenario:
    fixed = {
        each.load.name: each.load._replace(layouts=(each.layout,), x=(each.x,) * 2, y=(each.y,) * 2)
        for each in placements
    }
    return scenario._replace(loads=tuple(fixed.get(load.name, load) for load in scenario.loads))


def _own_figures(case: Case, scenario: Scenario, points: dict[str, Point], plastic: bool) -> Iterator[str]:
    analysis = _answer(case._replace(probes=tuple(points.values())), scenario, plastic)
    for name, probe in zip(points, analysis.probes if analysis else (), strict=False):
        if analysis and probe.deflection is not None:
            yield f"platecheck ({analysis.method}): U3 of {name} under load = {probe.deflection:.5g} mm"
    if analysis and analysis.values.get("permanent_set") is not None:
        yield f"platecheck: permanent set under the print = {analysis.values['permanent_set']:.5g} mm"


def _centre(case: Case, scenario: Scenario, placements: list[Placement], plastic: bool) -> Point:
    """Of the print that deflects most."""
    deck, spans = case.deck, case.deck.checked_spans
    tyres = [tyre for each in placements for tyre in each.tyres]
    prints = clip_all(tyres or scenario.patches, (spans[0][0], spans[-1][1]), (0.0, deck.width))
    points = tuple(Point(each.x, each.y) for each in prints) or (Point(deck.length / 2, deck.width / 2),)
    analysis = _answer(case._replace(probes=points), scenario, plastic) if len(points) > 1 else None
    depths = [probe.deflection or 0.0 for probe in analysis.probes] if analysis else [0.0]
    return points[depths.index(max(depths))]


def export(case: Case, request: Request) -> Iterator[str]:
    """The lines of the input deck, with their ends. All that can be refused is refused before the first."""
    deck = case.deck
    if deck.is_slab or deck.columns:
        raise _refusal(
            case, Code.NOT_APPLICABLE, "only steel without columns can be exported; give thickness and material"
        )
    scenario = _scenario(case, request)
    plastic = bool(case.criteria.set_limits(scenario)) if request.nonlinear is None else request.nonlinear
    found = _answer(case, scenario, plastic) if scenario.moves else None
    placements = _placements(case, scenario, found.positions if found else ())
    scenario, stress = _standing(scenario, placements), scenario.global_stress
    patches = clip_all(patches_of(deck, scenario, placements), (0.0, deck.length), (0.0, deck.width))
    tyres = clip_all((tyre for each in placements for tyre in each.tyres), (0.0, deck.length), (0.0, deck.width))
    points = {"CENTRE": _centre(case, scenario, placements, plastic)}
    points |= {f"PROBE{index}": point for index, point in enumerate(case.probes, 1)}
    layout = plan(deck, patches, tyres, stress, list(points.values()), plastic=plastic, refine=request.refine)
    if (count := len(layout.quads) * (len(layout.stations) - 1)) > MOST_BRICKS:
        raise _refusal(
            case,
            Code.TOO_LARGE,
            f"{count} bricks are more than {MOST_BRICKS}; lower --refine, or export a smaller part",
        )
    notes = [
        f"{case.title or case.name}: {scenario.name}. Written by platecheck {__version__}; run it with: ccx JOBNAME",
        "Elastic-plastic with large deflections." if plastic else "Linear.",
        "N, mm and MPa, net of corrosion. z and U3 point down. Where the model is cut short, it is symmetric:",
        f"x runs from 0 to {layout.ends[0]:g} of {deck.length:g}, y from 0 to {layout.ends[1]:g} of {deck.width:g}.",
        *(f"{each.load.name} stands at x {each.x:g}, y {each.y:g}, {each.layout.direction}" for each in placements),
        *_own_figures(case, scenario, points, plastic),
    ]
    body = input_deck(Mesh(layout), patches, stress, points, steps_of(stress, plastic=plastic, refine=request.refine))
    return (f"{line}\n" for line in [*(line for note in notes for line in comment(note)), *body])
