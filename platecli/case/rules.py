"""The rule tables: the built-in rule's options, and the sizes that the user's own formulas ask for."""

from collections.abc import Iterator, Sequence
from itertools import product

from platecli.case import sea
from platecli.case.as_built import as_built, thinnest_plate
from platecli.case.formula import Formula
from platecli.case.notes import Notes
from platecli.case.scenarios import Loading, known_combinations
from platecli.case.tables import CaseFile, RuleTable
from platecli.case.values import PartFactors
from platecli.case.words import quote
from platecli.core.deck import Deck
from platecli.core.errors import refusal
from platecli.core.loads import Acceleration, Scenario
from platecli.core.model import KoreanRule, RequiredSize, Rules, WheelLoad
from platecli.core.names import CheckId, Code, LimitState
from platecli.core.results import BY_RULES
from platecli.core.zones import on_rigid_girders, zones

_UNITS = {
    "P": "kN",
    "u": "mm",
    "v": "mm",
    "s": "mm",
    "l": "mm",
    "fy": "MPa",
    "n": "",
    "tc": "mm",
    "f": "",
    "ax": "m/s2",
    "ay": "m/s2",
    "az": "m/s2",
    "sx": "MPa",
    "sy": "MPa",
}
_ALWAYS_SHOWN = "P", "u", "v", "s", "l", "fy"
Values = dict[str, float]


def resolve_rules(file: CaseFile, deck: Deck, loading: Loading, notes: Notes) -> Rules:
    """Rules concern the wheeled loads outside fatigue."""
    static = [scenario for scenario in loading.scenarios if LimitState.FATIGUE not in scenario.limit_states]
    built = as_built(deck, file)
    korean = []
    of_zones: list[RequiredSize] = []
    for index, rule in enumerate(file.rules):
        path = f"rules[{index}]"
        scenarios = static
        if rule.combinations:
            names = known_combinations(rule.combinations, file.combinations, f"{path}.combinations", notes)
            numbers = {number for number, table in enumerate(file.combinations) if table.name in names}
            scenarios = [scenario for scenario in static if loading.combination_of.get(scenario.name) in numbers]
            if loading.scenarios and not any(scenario.vehicles for scenario in scenarios):
                notes.refuse(Code.CONFLICT, f"{path}.combinations", "none has wheels outside fatigue; name others")
        if rule.alpha and rule.strength_deck is False:
            notes.refuse(Code.CONFLICT, f"{path}.alpha", "alpha is for a strength deck; remove it, or strength_deck")
        loads = _wheel_loads(loading, scenarios)
        if rule.duty:
            concerned = tuple(load.name for load in loads)
            korean.append(KoreanRule(rule.duty, rule.strength_deck, rule.weather_deck, rule.alpha, concerned))
        cases = [(load, list(_values_on(load, scenarios, file, loading))) for load in loads]
        for check in BY_RULES:
            with notes.collecting(path):
                for number, (zone, corrosion) in enumerate(zip(zones(built), _corrosions(built, deck), strict=True)):
                    sizes = _required(rule, check, path, on_rigid_girders(zone), corrosion, cases)
                    of_zones += (size._replace(zone=number) for size in sizes)
    return Rules(built, _wheel_loads(loading, static), tuple(korean), tuple(of_zones), thinnest_plate(deck, file))


def _corrosions(built: Deck, net: Deck) -> Iterator[tuple[float, float]]:
    """For each zone as built, the most corrosion of its plate, and that of its stiffeners."""
    plates = [(built.thickness, net.thickness)]
    plates += ((gross.thickness, strake.thickness) for gross, strake in zip(built.strakes, net.strakes, strict=True))
    of_stiffeners = built.ribs.thickness - net.ribs.thickness if net.stiffener else 0.0
    for zone in zones(built):
        yield max(gross - left for gross, left in plates if gross == zone.thickness), of_stiffeners


def _has(scenario: Scenario, load: WheelLoad) -> bool:
    return any(other.name == load.name for other in scenario.loads)


def _wheel_loads(loading: Loading, scenarios: Sequence[Scenario]) -> tuple[WheelLoad, ...]:
    return tuple(load for load in loading.wheel_loads if any(_has(scenario, load) for scenario in scenarios))


def _values_on(load: WheelLoad, scenarios: Sequence[Scenario], file: CaseFile, loading: Loading) -> Iterator[Values]:
    """For each load case of each scenario with this load: its factor, its accelerations' sizes and its stress."""
    for scenario in (scenario for scenario in scenarios if _has(scenario, load)):
        table = loading.table_of(scenario, file)
        factor = table.factors[load.name] if table else 1.0
        on_wheels = factor.tandem if isinstance(factor, PartFactors) else factor
        sx, sy, _ = scenario.global_stress
        at_sea = sea.load_cases(table.acceleration, file.ship).values() if table and table.acceleration else ()
        for ax, ay, az in at_sea or [Acceleration()]:
            yield {"f": on_wheels, "ax": abs(ax), "ay": abs(ay), "az": az, "sx": sx, "sy": sy}


def _required(
    rule: RuleTable,
    check: CheckId,
    path: str,
    deck: Deck,
    corrosion: tuple[float, float],
    cases: Sequence[tuple[WheelLoad, Sequence[Values]]],
) -> Iterator[RequiredSize]:
    """For each load, the largest size over its wheels, the ways that it may face, the spans and its combinations."""
    is_plate = check is CheckId.RULE_THICKNESS
    key = f"{path}.{'thickness' if is_plate else 'modulus'}"
    text = rule.thickness if is_plate else rule.modulus
    if text is None:
        return
    if not (is_plate or deck.is_stiffened):
        raise refusal(Code.CONFLICT, "a section modulus is for a stiffened deck; remove this", key)
    formula = Formula(text, _UNITS, key)
    shown = [name for name in _UNITS if name in _ALWAYS_SHOWN or name in formula.names]
    of_deck = {
        "s": deck.stiffener.spacing if deck.stiffener else deck.width,
        "fy": (deck.material if is_plate else deck.ribs.material).yield_strength,
        "tc": corrosion[0 if is_plate else 1],
    }
    spans = {round(end - start, 6) for start, end in deck.checked_spans}
    for load, of_combinations in cases:
        wheels = [
            {"P": wheel.force / 1000, "u": round(wheel.length, 6), "v": round(wheel.width, 6), "n": tyres}
            for way in load.facings
            for wheel, tyres in zip(way, load.tyres, strict=True)
        ]
        every = (
            of_deck | wheel | other | {"l": span} for wheel, other, span in product(wheels, of_combinations, spans)
        )
        sizes = []
        for numbers in sorted({tuple(values[name] for name in shown) for values in every}):
            values = dict(zip(shown, numbers, strict=True))
            working = ", ".join(f"{name} = {value:.5g} {_UNITS[name]}".rstrip() for name, value in values.items())
            sizes.append((formula.size(values, f"{quote(load.name)} ({working})"), working))
        size, working = max(sizes)
        yield RequiredSize(check, rule.name, load.name, size, f"{'t' if is_plate else 'Z'} ≥ {formula.text}", working)
