"""The lines on which a vehicle is driven over the whole deck."""

from collections.abc import Sequence

import numpy as np

from platecli.core.deck import Deck
from platecli.core.loads import Scenario
from platecli.core.names import Direction
from platecli.placement.arrangement import Mover, convoy, mover_of, standing
from platecli.placement.over_deck import lines_across, one_half, step_across, within


def travellers(scenario: Scenario) -> list[Mover]:
    """One vehicle facing each way that it may, or fixed wheels that pass together. Otherwise none."""
    vehicles = scenario.vehicles
    if len(vehicles) == 1:
        return [mover_of(vehicles[0], layout) for layout in vehicles[0].layouts]
    return [convoy(standing(scenario))] if vehicles and not scenario.moves else []


def travels_along(mover: Mover) -> bool:
    return mover.placements[0].layout.direction is Direction.ALONG


def stride(deck: Deck, mover: Mover) -> float:
    """The distance over which a stress can rise and fall again as the vehicle travels."""
    if travels_along(mover):
        return min(tyre.length for tyre in mover.tyres)
    return min(4 * step_across(deck), *(tyre.width for tyre in mover.tyres))


def candidate_lines(deck: Deck, mover: Mover, stations: Sequence[float]) -> list[float]:
    """Along the deck, each tyre on each web and between; across it, each tyre on each of the `stations`."""
    if travels_along(mover):
        return one_half(lines_across(deck, mover, [], 2), deck, mover, [], along=False)
    return within((x - axle for x in stations for axle in sorted({tyre.x for tyre in mover.tyres})), mover.x, 1.0)


def lines_beside(deck: Deck, mover: Mover, line: float, station_step: float) -> list[float]:
    """Eight finer lines between a candidate's neighbours, and itself."""
    reach, allowed = (step_across(deck) / 2, mover.y) if travels_along(mover) else (station_step, mover.x)
    return within(line + reach * np.linspace(-1, 1, 9), allowed, 0.1)
