"""What a nonlinear analysis reports besides its check: values, probes and curves."""

from collections.abc import Iterator

from platecli.checks.fields import loaded_fields, why_unfit
from platecli.checks.membrane import curve
from platecli.checks.nonlinear.window import Window
from platecli.checks.outcome import Job, Values
from platecli.core.loads import clip_all
from platecli.core.model import Limit, Point
from platecli.core.results import Probe, Series
from platecli.core.walls import Part
from platecli.solvers.shell.denting import Denting
from platecli.solvers.shell.model import Group
from platecli.solvers.shell.path import End, State

_FARTHEST = 3.0  # first yield is looked for up to this many times the load that has been reached


def print_centre(window: Window, model: Denting) -> tuple[float, float]:
    """Of the print on the measured fields that deflects most; of a pressure only if there is no tyre."""
    problem, last = window.problem, model.path.states[-1].displacements
    tyres = [tyre.moved(-window.x, -window.y) for tyre in window.trial.tyres]
    prints = clip_all(tyres, problem.x, problem.y) or clip_all(problem.patches, problem.x, problem.y)
    return max(((each.x, each.y) for each in prints), key=lambda at: model.gauge.deflection(last, *at) or 0.0)


def under_load(window: Window, model: Denting, state: State | None, limit: Limit) -> Values:
    centre = print_centre(window, model)
    rests = (state and model.unloaded(state)) or []
    dent = state and model.permanent_set(state, limit.length)
    return {
        "deflection": (state and model.gauge.deflection(state.displacements, *centre), "mm"),
        "permanent_set": (
            max((model.gauge.deflection(r.displacements, *centre) or 0.0 for r in rests), default=None),
            "mm",
        ),
        "largest_set": (dent.depth if dent else None, "mm"),
    }


def first_yield(window: Window, fine: Denting, coarse: Denting) -> Iterator[tuple[str, tuple[float | None, str]]]:
    """Parts that the fine model has not yet yielded are followed further on the coarse one."""
    wanted, farthest = {part for part, _ in fine.model.groups}, _FARTHEST * fine.path.states[-1].factor

    def found() -> dict[Group, float]:
        floor = fine.path.states[-1].factor
        return {
            group: max(factor, floor) for group, factor in coarse.path.first_yield().items()
        } | fine.path.first_yield()

    while {part for part, _ in found()} != wanted and not coarse.path.end and coarse.path.states[-1].factor < farthest:
        coarse.path.advance()
    loads = {group: factor * window.force for group, factor in found().items()}
    for part in (part for part in Part if part in wanted):
        load = min((load for (each, _), load in loads.items() if each is part), default=None)
        yield f"first_yield_load_{part.split()[0]}", (load, "kN")
    ribs = sorted((load, rib) for (part, rib), load in loads.items() if part in (Part.WEB, Part.FLANGE))
    if window.problem.deck.stiffener:
        yield "first_yield_load_next_stiffener", (next((load for load, rib in ribs if rib != ribs[0][1]), None), "kN")


def extent(window: Window, model: Denting) -> Values:
    path = model.path
    return {
        "peak_load": (path.states[-1].factor * window.force if path.end is End.COLLAPSE else None, "kN"),
        "unknowns": (int(model.model.free.sum()), ""),
    }


def probe(job: Job, window: Window, model: Denting, state: State | None, point: Point) -> Probe:
    """Under the full load. A point outside the modelled part has no values."""
    place, at = (point.x - job.deck.origin, point.y, point.z), (point.x - window.x, point.y - window.y, point.z)
    if state is None:
        return Probe(*place)
    steps = [each.displacements for each in model.path.states if each.factor < state.factor] + [state.displacements]
    found = model.gauge.stresses(steps, *at)
    if found is None:
        return Probe(*place)
    part, stresses = found
    surfaces = stresses[:2, [0, -1]].T.ravel().tolist() if part is Part.PLATE else []
    middle = float(stresses[0, stresses.shape[1] // 2])
    return Probe(*place, model.gauge.deflection(state.displacements, *at), middle, *surfaces)


def curves(job: Job, window: Window, model: Denting, limit: Limit) -> dict[str, Series]:
    centre, states = print_centre(window, model), model.states()
    deflections = [(model.gauge.deflection(each.displacements, *centre) or 0.0, each.factor) for each in states]
    sets = [(dent.depth, each.factor) for each in states if (dent := model.permanent_set(each, limit.length))]
    sets += [(0.0, factor) for factor in sorted(model.path.first_yield().values())[:1]]

    def series(label: str, points: list[tuple[float, float]]) -> Series:
        ordered = sorted(points, key=lambda point: point[1])
        return Series(label, "load, kN", tuple(x for x, _ in ordered), tuple(f * window.force for _, f in ordered))

    found = {"deflection": series("deflection, mm", deflections), "permanent_set": series("permanent set, mm", sets)}
    return found | _zhang_curves(job, window)


def _zhang_curves(job: Job, window: Window) -> dict[str, Series]:
    if job.deck.is_web_core or not all(edge.supports for edge in window.problem.deck.edges):
        return {}
    own = window.trial.field
    alike = [
        each for each in loaded_fields(job.deck, job.scenario) if each.field.name == own.name and not why_unfit(each)
    ]
    if not alike:
        return {}
    loaded = next((each for each in alike if each.field == own), alike[0])
    return {"zhang_pinned": curve(job, loaded, clamped=False), "zhang_clamped": curve(job, loaded, clamped=True)}
