"""`detailing`: the least sizes of a built-up road deck, on its net sizes."""

from itertools import pairwise

from platecli.checks import unstated
from platecli.checks.evidence import Evidence, as_check, rows_of
from platecli.checks.verdict import Bounds
from platecli.codes import road_deck
from platecli.core.deck import Deck
from platecli.core.model import Case
from platecli.core.names import CheckId, MemberKind, Use
from platecli.core.results import Check, Place
from platecli.core.zones import on_rigid_girders, zones
from platecli.placement.alike import zones_reached


def detailing_checks(case: Case) -> list[Check]:
    """The rules are for a deck with ribs, so a plain plate has none. Nor has a strake that no vehicle reaches."""
    deck = case.deck
    is_bridge = any(criteria.use is Use.ROAD_BRIDGE for criteria in (case.criteria, *case.all_criteria))
    if not (is_bridge or any(criteria.if_bridge for criteria in case.all_criteria)) or deck.stiffener is None:
        return []
    vehicles = [load for scenario in case.scenarios for load in scenario.vehicles]
    rows = rows_of(row for zone in zones_reached(zones(deck), vehicles) for row in _of_zone(on_rigid_girders(zone)))
    if not case.criteria.detailing:
        rows = [row.informing("waived by criteria.detailing = false") for row in rows]
    elif not is_bridge:
        rows = [unstated.only_if(row, unstated.AS_BRIDGE, [unstated.USE]) for row in rows]
    return [as_check(row, None) for row in rows]


def _of_zone(deck: Deck) -> list[Evidence]:
    fields = (right - left for left, right in pairwise(deck.web_lines) if deck.is_checked_at((left + right) / 2))
    field = max(fields, default=deck.ribs.spacing)
    widest = road_deck.widest_field(deck.thickness)
    return [
        _rule(MemberKind.PLATE, "plate thickness", road_deck.LEAST_PLATE, deck.thickness, road_deck.PLATE_RULE),
        _rule(MemberKind.PLATE, "distance between webs", round(field, 6), widest, road_deck.FIELD_RULE),
        _rule(MemberKind.STIFFENER, "web thickness", road_deck.LEAST_WEB, deck.ribs.thickness, road_deck.WEB_RULE),
    ]


def _rule(member: MemberKind, location: str, demand: float, capacity: float, rule: str) -> Evidence:
    return size_evidence(CheckId.DETAILING, member, demand, capacity, "mm", road_deck.SOURCE, location, rule)


def size_evidence(
    check: CheckId,
    member: MemberKind,
    demand: float,
    capacity: float,
    unit: str,
    source: str,
    location: str,
    equation: str,
    working: str | None = None,
) -> Evidence:
    """One size against another, for the whole case."""
    return Evidence(
        id=check,
        bounds=Bounds.exact(round(demand / capacity, 9)),
        topic=(location, equation),
        place=Place(member),
        location=location,
        demand=demand,
        capacity=capacity,
        unit=unit,
        source=source,
        equation=equation,
        remark=working or f"{demand:g} {unit} against {capacity:g} {unit}",
    )
