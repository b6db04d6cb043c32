"""What a case does not state is bounded, never assumed.

A pass must hold for the worst ordinary reading of the case, and a failure for the best. These readings are computed:
the scenario is checked again on another deck or under other criteria. For the others, see `unknowns`.
"""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from platecli.checks import required
from platecli.checks.evidence import Evidence, worst
from platecli.core.deck import Deck, Interval
from platecli.core.loads import Load, Scenario, envelope
from platecli.core.model import Case, DoubtfulDetail, Spot
from platecli.core.names import CheckId, Detail, LimitState, Unstated, Verdict
from platecli.core.openings import is_one_sided, usual_cutouts
from platecli.placement.parts import running_on

ENDS = (
    "the ends are not stated, and where the deck runs on, each girder carries its whole bay;"
    ' state both in [plate], as edges.ends = "pinned" for bulkheads, or give length and edges.ends = "continuous"'
)
SIDES = (
    "the deck has no width, and a field at its side is weaker than an inner one;"
    ' add width to [plate], or edges.sides = "continuous" if no load comes near a side'
)
USE = (
    "a deck with surfacing may be a road bridge, whose criteria are stricter;"
    ' add use = "ship" or use = "road-bridge" to [criteria]'
)
CUTOUT = (
    "the slot passes below the closed ribs, and the height of that cut-out is not stated;"
    " give cutout = { height = ..., clearance = ... } in place of slot"
)
CONNECTED_SIDE = (
    "a connection on one side may lie on either side of its stiffener;"
    " weld both and give connection = { length = ..., sides = 2 }, or take a thicker web"
)
AS_BRIDGE = "as a road bridge"


class Reading(NamedTuple):
    """A scenario as it may also be meant."""

    case: Case
    scenario: Scenario
    doubts: tuple[str, ...] = ()
    may_be_kinder: bool = False  # than the case as it is written
    doubts_by_topic: tuple[tuple[Hashable, str], ...] = ()  # of fatigue details
    only: frozenset[CheckId] = frozenset(CheckId)  # the checks that it can change

    def worth_checking(self, rows: Sequence[Evidence]) -> frozenset[CheckId]:
        """The checks whose verdict this reading could change. Each fatigue detail has a verdict of its own."""
        checks = required.in_scenario(self.case, self.scenario) & self.only
        if self.doubts_by_topic:
            return checks & {CheckId.FATIGUE}
        failed = {row.id for row in rows if row.verdict is Verdict.FAIL}
        return checks if self.may_be_kinder else checks - failed

    def bounding(self, rows: Sequence[Evidence], found: Sequence[Evidence]) -> list[Evidence]:
        """The rows, with bounds that also hold what was `found` for this reading."""
        bounded = list(rows)
        for key in dict.fromkeys(map(_compared, found)):
            other = worst(row for row in found if _compared(row) == key)
            alike = [number for number, row in enumerate(bounded) if _compared(row) == key]
            if not alike:
                condition = "not listed" if other.id is CheckId.FATIGUE else AS_BRIDGE
                bounded.append(only_if(other, condition, self._doubts_about(other)))
                continue
            top = max(alike, key=lambda number: bounded[number].bounds.estimate)
            if other.demand is None and bounded[top].demand is None:  # no reading has a figure, and the row says why
                continue
            lower = other.bounds.lower if self.may_be_kinder else math.inf
            for number in alike:
                upper = other.bounds.upper if number == top else 0.0
                bounded[number] = bounded[number].in_doubt(lower, upper, self._doubts_about(other))
        return bounded

    def _doubts_about(self, row: Evidence) -> tuple[str, ...]:
        """What must be stated to rule this reading out; or, if only an allowance keeps it from passing, that one."""
        if row.own_bounds.upper <= 1 < row.bounds.upper:
            return row.doubts
        of_details = [doubt for topic, doubt in self.doubts_by_topic if topic == row.topic or row.demand is None]
        return *self.doubts, *of_details


def _compared(row: Evidence) -> Hashable:
    """Readings are compared check by check, and in fatigue detail by detail."""
    return (row.id, row.topic) if row.id is CheckId.FATIGUE else row.id


def only_if(row: Evidence, condition: str, doubts: Sequence[str]) -> Evidence:
    """A row that the case as it is written does not need. It says so, and cannot fail."""
    marked = replace(row, analysis=None, location=", ".join(filter(None, (row.location, condition))))
    return marked.in_doubt(0.0, row.bounds.upper, doubts)


Rereading = Callable[[Reading], Reading]


def other_readings(case: Case, scenario: Scenario) -> Iterator[Reading]:
    """Each thing that is not stated taken the other way: singly, and then together."""
    is_fatigue = LimitState.FATIGUE in scenario.limit_states
    applies: dict[Rereading, object] = {
        _with_sides: Unstated.SIDES in case.deck.unstated,
        _running_on: Unstated.ENDS in case.deck.unstated,
        _with_high_cutouts: case.deck.cutout and not case.deck.cutout.is_stated,
        _on_the_other_side: any(is_one_sided(case.deck, kind) for kind in (case.deck.girders, case.deck.end_girders)),
        _as_bridge: case.criteria.if_bridge and not is_fatigue,
        _with_doubtful_details: case.fatigue and case.fatigue.doubtful and is_fatigue,
    }
    rereadings = [rereading for rereading, is_unstated in applies.items() if is_unstated]
    for count in range(1, len(rereadings) + 1):
        for chosen in combinations(rereadings, count):
            reading = Reading(case._replace(probes=()), scenario)
            for rereading in chosen:
                reading = rereading(reading)
            yield reading


def _on_another_deck(reading: Reading, deck: Deck, moved: Callable[[Scenario], Scenario], doubt: str) -> Reading:
    case = reading.case._replace(deck=deck, scenarios=tuple(map(moved, reading.case.scenarios)))
    return reading._replace(case=case, scenario=moved(reading.scenario), doubts=(*reading.doubts, doubt))


def _with_sides(reading: Reading) -> Reading:
    """The deck's sides are real and pinned, and every vehicle may drive up to them and over them."""
    deck = reading.case.deck._replace(endless=False)

    def anywhere_across(scenario: Scenario) -> Scenario:
        def freed(loads: Sequence[Load]) -> tuple[Load, ...]:
            return tuple(load._replace(y=_across(deck, load)) if load.layouts else load for load in loads)

        return scenario._replace(loads=freed(scenario.loads), unfactored=freed(scenario.unfactored))

    return _on_another_deck(reading, deck, anywhere_across, SIDES)


def _across(deck: Deck, load: Load) -> Interval:
    reach = max(envelope(layout.tyres).y1 for layout in load.layouts)
    return -reach, deck.width + reach


def _running_on(reading: Reading) -> Reading:
    """Girders stand at the two ends as well, and the deck runs on beyond them. Its end spans are then held better."""
    part = running_on(reading.case.deck)
    return _on_another_deck(reading, part.deck, part.loaded, ENDS)._replace(may_be_kinder=True)


def _with_high_cutouts(reading: Reading) -> Reading:
    """The case as it is written has the lowest usual cut-out."""
    deck = reading.case.deck
    assert deck.girders and deck.cutout
    _, cutout = usual_cutouts(deck, deck.cutout.clearance)
    deck = deck._replace(girders=deck.girders._replace(cutout=cutout))
    return _on_another_deck(reading, deck, lambda scenario: scenario, CUTOUT)._replace(may_be_kinder=True)


def _on_the_other_side(reading: Reading) -> Reading:
    """The case as it is written has each connection on the side of smaller y. The side decides which tooth it loads."""
    deck = reading.case.deck
    girders, end_girders = (kind and kind._replace(connected_side=1) for kind in (deck.girders, deck.end_girders))
    deck = deck._replace(girders=girders, end_girders=end_girders)
    turned = _on_another_deck(reading, deck, lambda scenario: scenario, CONNECTED_SIDE)
    return turned._replace(may_be_kinder=True, only=frozenset({CheckId.GIRDER_TOOTH}))


def _as_bridge(reading: Reading) -> Reading:
    assert reading.case.criteria.if_bridge is not None
    case = reading.case._replace(criteria=reading.case.criteria.if_bridge, own_criteria=())
    return reading._replace(case=case, doubts=(*reading.doubts, USE))


def _with_doubtful_details(reading: Reading) -> Reading:
    fatigue = reading.case.fatigue
    assert fatigue is not None
    details = tuple((doubtful.detail, doubtful.category) for doubtful in fatigue.doubtful)
    spots = tuple(doubtful.spot for doubtful in fatigue.doubtful)
    doubts = tuple((detail_topic(*doubtful[:3]), _doubt_about(doubtful)) for doubtful in fatigue.doubtful)
    case = reading.case._replace(fatigue=fatigue._replace(details=details, spots=spots))
    return reading._replace(case=case, doubts_by_topic=doubts)


def detail_topic(detail: Detail, category: float, spot: Spot) -> Hashable:
    """What tells one fatigue detail from another, whatever its throat."""
    return detail, category, spot.x, spot.y


def _doubt_about(doubtful: DoubtfulDetail) -> str:
    detail, category, spot, is_listed = doubtful
    if is_listed:
        return f"the weld at {detail} may have a throat of only {spot.throat:g} mm; add throat to [welds] or the detail"
    lowest = spot.letter or f"{category:g}"
    return (
        f"the deck has a detail {detail} that is not listed all along, and may be of category {lowest};"
        f' add {{ location = "{detail}", category = ... }} to details, or only_listed = true to [fatigue]'
    )
