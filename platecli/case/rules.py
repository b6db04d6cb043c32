"""The rule tables: the built-in rule's options, and the sizes that the user's own formulas ask for."""

from collections.abc import Iterator, Sequence

from platecli.case.formula import Formula
from platecli.case.inputs import as_built
from platecli.case.notes import Notes
from platecli.case.scenarios import Loading
from platecli.case.tables import CaseFile, RuleTable
from platecli.case.words import quote
from platecli.core.deck import Deck
from platecli.core.errors import refusal
from platecli.core.model import KoreanRule, RequiredSize, Rules, WheelLoad
from platecli.core.names import CheckId, Code, LimitState
from platecli.core.results import BY_RULES
from platecli.core.zones import on_rigid_girders, zones

_UNITS = {"P": "kN", "u": "mm", "v": "mm", "s": "mm", "l": "mm", "fy": "MPa"}


def resolve_rules(file: CaseFile, deck: Deck, loading: Loading, notes: Notes) -> Rules:
    """Rules concern the wheeled loads outside fatigue."""
    static = [scenario for scenario in loading.scenarios if LimitState.FATIGUE not in scenario.limit_states]
    names = {load.name for scenario in static for load in scenario.loads}
    loads = tuple(load for load in loading.wheel_loads if load.name in names)
    korean = tuple(KoreanRule(rule.duty, rule.strength_deck, rule.weather_deck) for rule in file.rules if rule.duty)
    built = as_built(deck, file)
    own: list[RequiredSize] = []
    for index, rule in enumerate(file.rules):
        for check in BY_RULES:
            with notes.collecting(f"rules[{index}]"):
                for number, zone in enumerate(zones(built)):
                    sizes = _required(rule, check, f"rules[{index}]", on_rigid_girders(zone), loads)
                    own += (size._replace(zone=number) for size in sizes)
    return Rules(built, loads, korean, tuple(own))


def _required(
    rule: RuleTable, check: CheckId, path: str, deck: Deck, loads: Sequence[WheelLoad]
) -> Iterator[RequiredSize]:
    """For each load, the largest size over its wheels, the ways that it may face, and the spans."""
    is_plate = check is CheckId.RULE_THICKNESS
    key = f"{path}.{'thickness' if is_plate else 'modulus'}"
    text = rule.thickness if is_plate else rule.modulus
    if text is None:
        return
    if not (is_plate or deck.is_stiffened):
        raise refusal(Code.CONFLICT, "a section modulus is for a stiffened deck; remove this", key)
    formula = Formula(text, _UNITS, key)
    strength = (deck.material if is_plate else deck.ribs.material).yield_strength
    spacing = deck.stiffener.spacing if deck.stiffener else deck.width
    for load in loads:
        wheels = {(wheel.force, round(wheel.length, 6), round(wheel.width, 6)) for way in load.facings for wheel in way}
        sizes = []
        for force, length, width in sorted(wheels):
            for span in sorted({round(end - start, 6) for start, end in deck.checked_spans}):
                values = {"P": force / 1000, "u": length, "v": width, "s": spacing, "l": span, "fy": strength}
                working = ", ".join(f"{name} = {value:.5g} {_UNITS[name]}" for name, value in values.items())
                sizes.append((formula.size(values, f"{quote(load.name)} ({working})"), working))
        size, working = max(sizes)
        yield RequiredSize(check, rule.name, load.name, size, f"{'t' if is_plate else 'Z'} ≥ {formula.text}", working)
