"""The sizes that rules ask for, beside those of the deck as built."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, pairwise

from platecli.checks.detailing import size_check
from platecli.codes import korean_register as kr
from platecli.core.deck import Deck
from platecli.core.loads import TOUCH, Patch
from platecli.core.model import Case, KoreanRule, RequiredSize, WheelLoad
from platecli.core.names import CheckId
from platecli.core.results import Check
from platecli.solvers.stiffener import least_modulus

_STATIONS = 200  # in a span, at which a row of wheels is tried
_STRENGTH_DECK = (
    "the rule has other constants for the strength deck amidships, which platecheck does not have;"
    " away from there give strength_deck = false, or else type those formulas as a rule of your own"
)


def rule_checks(case: Case) -> Iterator[Check]:
    if case.rules is None:
        return
    built = case.rules.as_built
    if least := max((criteria.min_thickness or 0.0 for criteria in case.all_criteria), default=0.0):
        yield size_check(
            CheckId.PLATE_THICKNESS, least, built.thickness, "mm", "min_thickness", "plate as built", "t ≥ t_min"
        )
    for required in case.rules.own:
        yield _check(built, required, "your own formula")
    for rule in case.rules.korean:
        for load in case.rules.loads:
            yield from _korean_checks(case, built, rule, load)


def _check(built: Deck, required: RequiredSize, source: str) -> Check:
    check, rule, load, size, equation, working = required
    if check is CheckId.RULE_THICKNESS:
        return size_check(check, size, built.thickness, "mm", source, f"{rule}, {load}", equation, working)
    working += "; as built, with the beam's effective plating"
    return size_check(check, size, least_modulus(built) / 1000, "cm3", source, f"{rule}, {load}", equation, working)


def _korean_checks(case: Case, built: Deck, rule: KoreanRule, load: WheelLoad) -> Iterator[Check]:
    scenarios = [one for one in case.scenarios if any(other.name == load.name for other in one.loads)]
    is_stressed = any(any(scenario.global_stress) for scenario in scenarios)
    parts = [(CheckId.RULE_THICKNESS, built.material, _thicknesses)]
    if built.is_stiffened:
        parts.append((CheckId.RULE_MODULUS, built.ribs.material, _moduli))
    for check, material, sizes in parts:
        k = kr.material_factor(material.yield_strength) if material.is_steel else None
        if k is None:
            yield Check(
                check, None, reason="the rule is for hull steel of 235 MPa or more", location=f"KR, {load.name}"
            )
        elif rule.strength_deck or (is_stressed and rule.strength_deck is None):
            yield Check(check, None, reason=_STRENGTH_DECK, location=f"KR, {load.name}")
        else:
            size, working = max(size for row in _rows(load) for size in sizes(built, rule, k, row))
            equation = kr.THICKNESS if check is CheckId.RULE_THICKNESS else kr.MODULUS
            yield _check(built, RequiredSize(check, "KR", load.name, size, equation, working), kr.SOURCE)


def _rows(load: WheelLoad) -> set[tuple[Patch, ...]]:
    """Wheels that stand behind each other along the stiffeners, in m and kN."""
    rows = set()
    for wheels in load.facings:
        for first in wheels:
            row = [wheel for wheel in wheels if wheel.y0 - TOUCH <= first.y0 < wheel.y1 - TOUCH]
            rows.add(tuple(sorted(Patch(*(value / 1000 for value in wheel)) for wheel in row)))
    return rows


def _spacing(deck: Deck) -> float:
    """S in m. A plate on its own is one field."""
    return (deck.stiffener.spacing if deck.stiffener else deck.width) / 1000


def _thicknesses(deck: Deck, rule: KoreanRule, k: float, row: Sequence[Patch]) -> Iterator[tuple[float, str]]:
    """For each wheel alone and each run of close ones, with the run's smallest print."""
    spacing = _spacing(deck)
    c = kr.plate_factor(rule.duty, k)
    for first, last in combinations_with_replacement(range(len(row)), 2):
        run = row[first : last + 1]
        a = min(wheel.length for wheel in run)
        b = min(wheel.width for wheel in run)
        if all(front.x - rear.x < kr.lone_distance(spacing, a) for rear, front in pairwise(run)):
            force = sum(wheel.force for wheel in run)
            e = run[-1].x - run[0].x
            size = kr.plate_thickness(c=c, force=force, spacing=spacing, a=a, b=b, e=e, weather_deck=rule.weather_deck)
            lengths = f"S = {spacing:.4g}, a = {a:.4g}, b = {b:.4g}, e = {e:.4g} m"
            yield size, f"C = {c:.4g} (K = {k:g}), n = {len(run)}, n P = {force:.5g} kN, {lengths}"


def _moduli(deck: Deck, rule: KoreanRule, k: float, row: Sequence[Patch]) -> Iterator[tuple[float, str]]:
    """For each span, with the row anywhere on three of them."""
    c1 = kr.width_factor(min(wheel.width for wheel in row), _spacing(deck))
    c2 = kr.stiffener_factor(rule.duty, k)
    for span in {(end - start) / 1000 for start, end in deck.checked_spans}:
        shifts = (span * step / _STATIONS - lead.x for lead in row for step in range(2 * _STATIONS))
        moment = max(kr.support_moment(((wheel.force, wheel.x + shift) for wheel in row), span) for shift in shifts)
        forces = " + ".join(f"{wheel.force:.5g}" for wheel in row)
        yield c1 * c2 * moment, f"C1 = {c1:.3g}, C2 = {c2:.4g}, M = {moment:.4g} from {forces} kN on l = {span:g} m"
