"""The load that a rating or a fleet concerns, and its force as its own key counts it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from platecli.case.words import choose
from platecli.core.errors import refusal
from platecli.core.model import Case
from platecli.core.names import Code, LoadType

_COUNTED = {
    LoadType.WHEEL: "on the wheel",
    LoadType.AXLE: "on the axle",
    LoadType.TANDEM: "on each axle",
    LoadType.VEHICLE: "for the whole vehicle",
}


class RatedLoad(NamedTuple):
    name: str
    force: float  # kN, static
    counted: str
    pressure: float | None  # kN/m2

    @property
    def size(self) -> float:
        """The number that the case file gives."""
        return self.pressure or self.force


def chosen_load(loads: Sequence[Mapping[str, Any]], name: str | None) -> int:
    """Its index among the resolved loads. Without a name, that of the only wheeled load, or of the only load."""
    names = [load["name"] for load in loads]
    if name:
        return names.index(name if name in names else choose(name, names, "load", "--load"))
    wheeled = [load["name"] for load in loads if "tyres" in load] or names
    if len(wheeled) > 1:
        raise refusal(Code.AMBIGUOUS, f"name the load that is meant, with --load: {', '.join(wheeled)}", "--load")
    return names.index(wheeled[0])


def rated_load(case: Case, name: str | None) -> RatedLoad:
    """A mix of lorries is counted by its heaviest."""
    load = case.inputs["loads"][chosen_load(case.inputs["loads"], name)]
    if "tyres" in load:
        vehicles = [lorry["tyres"] for lorry in load["lorries"]] or [load["tyres"]]
        total = max(sum(tyre["force"] for tyre in tyres) for tyres in vehicles)
    else:
        total = load["force"] / (len(case.deck.spans) if load["type"] is LoadType.LINE and case.deck.continuous else 1)
    force = total / load["dynamic_factor"] / (load.get("axles") or 1)
    is_pressure = load["type"] is LoadType.PRESSURE
    pressure = 1e6 * force / (load["x"][1] - load["x"][0]) / (load["y"][1] - load["y"][0]) if is_pressure else None
    is_one_axle = load["type"] is LoadType.VEHICLE and len({tyre["dx"] for tyre in load["tyres"]}) == 1
    counted = (
        _COUNTED[LoadType.AXLE] if is_one_axle and len(load["tyres"]) > 1 else _COUNTED.get(load["type"], "in all")
    )
    return RatedLoad(load["name"], force, counted, pressure)
