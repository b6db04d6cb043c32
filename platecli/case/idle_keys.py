"""Keys that are accepted but would do nothing in this case. Each gets a warning."""

from collections.abc import Iterator, Sequence

from platecli.case.tables import CaseFile
from platecli.core.errors import Message
from platecli.core.loads import Load
from platecli.core.model import Case, IfUnread
from platecli.core.names import Code, Direction, LimitState, Method, Use


def _idle(key: str, why: str) -> Message:
    return Message(Code.NO_EFFECT, f"{key} has no effect: {why}", key)


def without_effect(file: CaseFile, case: Case, loads: Sequence[Load]) -> Iterator[Message]:
    """Whatever methods run."""
    criteria = case.criteria
    if file.plate and file.plate.surfacing and not any(scenario.vehicles for scenario in case.scenarios):
        yield _idle("plate.surfacing", "it spreads prints and adds no weight, and this case has no wheels")
    if file.criteria and "detailing" in file.criteria.model_fields_set and not _has_detailing(case):
        yield _idle("criteria.detailing", "the rules are for a road bridge with stiffeners")
    if file.criteria and file.criteria.use and case.deck.is_slab:
        yield _idle("criteria.use", "a slab is checked for collapse whatever it is used for")
    for index, table in enumerate(file.combinations):
        limited = criteria.deflection or LimitState.SERVICE in criteria.permanent_set
        if table.limit_state is LimitState.SERVICE and not limited:
            yield _idle(
                f"combinations[{index}]", "nothing is checked in service without a deflection or permanent_set limit"
            )
    static = {load.name for one in case.scenarios if LimitState.FATIGUE not in one.limit_states for load in one.loads}
    alone = {scenario.vehicles[0].name for scenario in case.scenarios if len(scenario.vehicles) == 1}
    for index, (given, load) in enumerate(zip(file.loads, loads, strict=True)):
        if given.motion and not criteria.permanent_set:
            yield _idle(f"loads[{index}].motion", "it matters only to a limit on permanent set")
        directions = {layout.direction for layout in load.layouts if load.name in alone - static}
        for axis, direction in (("x", Direction.ALONG), ("y", Direction.ACROSS)):
            if getattr(given, axis) and directions == {direction}:
                yield _idle(f"loads[{index}].{axis}", "in fatigue the vehicle passes over the whole deck")


def _has_detailing(case: Case) -> bool:
    return case.criteria.use is Use.ROAD_BRIDGE and case.deck.stiffener is not None


def if_unread(file: CaseFile, case: Case) -> Iterator[IfUnread]:
    """Keys that only some methods read."""
    shell = [Method.NONLINEAR]
    cross_section = [Method.HOMOGENISED, Method.FRAME, Method.FINITE_STRIP, Method.NONLINEAR]
    own_material = file.stiffeners and file.stiffeners.material
    keys = {
        "material.hardening_modulus": (file.material and file.material.hardening_modulus, shell),
        "stiffeners.material.hardening_modulus": (own_material and own_material.hardening_modulus, shell),
        "plate.in_plane": (case.deck.in_plane and not case.criteria.permanent_set, shell),
        "welds.top": (file.welds and file.welds.top is not None, cross_section),
        "welds.bottom": (file.welds and file.welds.bottom is not None, cross_section),
        "analysis.frame_spring": (case.frame_spring, [Method.FRAME]),
    }
    for key, (given, readers) in keys.items():
        if given:
            yield IfUnread(frozenset(readers), _idle(key, f"no method that reads it ran ({', '.join(readers)})"))
