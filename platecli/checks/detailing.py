"""`detailing`: the least sizes of a road deck, after Klostermann 2011, section 8.3.2."""

from itertools import pairwise

from platecli.core.deck import Deck
from platecli.core.names import CheckId, Verdict
from platecli.core.results import Check

LEAST_PLATE, LEAST_WEB, WIDEST_FIELD, WIDEST_IN_THICKNESSES = 14.0, 6.0, 300.0, 25


def detailing_checks(deck: Deck) -> list[Check]:
    """On net sizes. A plate without webs is held to the same distance between its supports."""
    between = max((b - a for a, b in pairwise(deck.web_lines)), default=None)
    distance = round(between or (deck.ribs.spacing if deck.stiffener else min(max(deck.spans), deck.width)), 6)
    rules = [
        ("plate thickness", LEAST_PLATE, deck.thickness, f"t >= {LEAST_PLATE:g} mm"),
        (
            "distance between webs",
            distance,
            min(WIDEST_FIELD, WIDEST_IN_THICKNESSES * deck.thickness),
            f"e <= {WIDEST_FIELD:g} mm and {WIDEST_IN_THICKNESSES} t",
        ),
    ]
    if deck.stiffener is not None:
        rules.append(("web thickness", LEAST_WEB, deck.stiffener.thickness, f"t_web >= {LEAST_WEB:g} mm"))
    return [_check(*rule) for rule in rules]


def _check(location: str, demand: float, capacity: float, rule: str) -> Check:
    ratio = round(demand / capacity, 9)
    verdict = Verdict.PASS if ratio <= 1 else Verdict.FAIL
    source = "Klostermann 2011, 8.3.2"
    return Check(
        CheckId.DETAILING, None, demand, capacity, "mm", ratio, verdict, source=source, location=location, working=rule
    )
