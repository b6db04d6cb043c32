"""`detailing`: the least sizes of a built-up road deck, on its net sizes."""

from dataclasses import replace
from itertools import pairwise

from platecli.checks.verdict import Bounds, decide
from platecli.codes import road_deck
from platecli.core.model import Case
from platecli.core.names import CheckId, Use, Verdict
from platecli.core.results import Check


def detailing_checks(case: Case) -> list[Check]:
    """The rules are for a deck with ribs, so a plain plate has none."""
    deck = case.deck
    if case.criteria.use is not Use.ROAD_BRIDGE or deck.stiffener is None:
        return []
    field = max((right - left for left, right in pairwise(deck.web_lines)), default=deck.stiffener.spacing)
    checks = [
        _check("plate thickness", road_deck.LEAST_PLATE, deck.thickness, road_deck.PLATE_RULE),
        _check("distance between webs", round(field, 6), road_deck.widest_field(deck.thickness), road_deck.FIELD_RULE),
        _check("web thickness", road_deck.LEAST_WEB, deck.stiffener.thickness, road_deck.WEB_RULE),
    ]
    if case.criteria.detailing:
        return checks
    return [replace(check, verdict=Verdict.INFO, reason="waived by criteria.detailing = false") for check in checks]


def _check(location: str, demand: float, capacity: float, rule: str) -> Check:
    return size_check(CheckId.DETAILING, demand, capacity, "mm", road_deck.SOURCE, location, rule)


def size_check(
    check: CheckId,
    demand: float,
    capacity: float,
    unit: str,
    source: str,
    location: str,
    equation: str,
    working: str | None = None,
) -> Check:
    """One size against another, for the whole case."""
    working = working or f"{demand:g} {unit} against {capacity:g} {unit}"
    bounds = Bounds.exact(round(demand / capacity, 9))
    return Check(
        check,
        None,
        demand,
        capacity,
        unit,
        bounds.estimate,
        decide(bounds),
        source=source,
        location=location,
        working=working,
        remark=working,
        bounds=bounds.reported,
        equation=equation,
    )
