"""The sizes that rules ask for, beside those of the deck as built."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, pairwise

from platecli.checks.detailing import size_evidence
from platecli.checks.evidence import Evidence, as_check, rows_of, worst
from platecli.checks.verdict import Bounds
from platecli.codes import korean_register as kr
from platecli.core.deck import Deck
from platecli.core.loads import TOUCH, Patch
from platecli.core.model import Case, KoreanRule, RequiredSize, WheelLoad
from platecli.core.names import CheckId, MemberKind
from platecli.core.results import Check, Place
from platecli.core.zones import on_rigid_girders, zones
from platecli.placement.alike import zones_reached
from platecli.solvers.beam.span import least_modulus

_STATIONS = 200  # in a span, at which a row of wheels is tried
_MEMBERS = {CheckId.RULE_THICKNESS: MemberKind.PLATE, CheckId.RULE_MODULUS: MemberKind.STIFFENER}
_PERHAPS_STRENGTH_DECK = (
    "the rule asks more of the strength deck amidships; add strength_deck = false to [[rules]] for any other deck"
)
_HULL_GIRDER = "what the rule asks of the strength deck depends on the hull girder's stress; add its alpha to [[rules]]"


def rule_checks(case: Case) -> Iterator[Check]:
    """The least thickness, the user's own formulas, and the Korean Register's; each on the worst plate."""
    return (as_check(row, None) for row in _evidence(case))


def _evidence(case: Case) -> Iterator[Evidence]:
    if case.rules is None:
        return
    built = [on_rigid_girders(zone) for zone in zones(case.rules.as_built)]
    if least := max((criteria.min_thickness or 0.0 for criteria in case.all_criteria), default=0.0):
        thickness, is_gauged = case.rules.thinnest
        sizes = least, thickness or built[0].thickness, "mm"
        where = "plate as gauged" if is_gauged else "plate as built"
        yield size_evidence(CheckId.PLATE_THICKNESS, MemberKind.PLATE, *sizes, "min_thickness", where, "t ≥ t_min")
    loads = {load.name: load for scenario in case.scenarios for load in scenario.loads}
    driven_on = {name: zones_reached(built, [load]) for name, load in loads.items()}
    reached = (size for size in case.rules.own if built[size.zone] in driven_on[size.load])
    yield from rows_of(_against_built(built[size.zone], size, "your own formula") for size in reached)
    for rule in case.rules.korean:
        for load in (load for load in case.rules.loads if load.name in rule.loads):
            yield worst(_korean(CheckId.RULE_THICKNESS, zone, rule, load) for zone in driven_on[load.name])
            if case.deck.is_stiffened:
                yield worst(_korean(CheckId.RULE_MODULUS, zone, rule, load) for zone in driven_on[load.name])


def _against_built(built: Deck, required: RequiredSize, source: str) -> Evidence:
    check, rule, load, size, equation, working, _ = required
    if check is CheckId.RULE_THICKNESS:
        sizes = size, built.thickness, "mm"
    else:
        sizes = size, least_modulus(built) / 1000, "cm3"
        working += "; as built, with the beam's effective plating"
    return size_evidence(check, _MEMBERS[check], *sizes, source, f"{rule}, {load}", equation, working)


def _korean(check: CheckId, built: Deck, rule: KoreanRule, load: WheelLoad) -> Evidence:
    """A strength deck lies between the size for any other deck and that for a fully stressed hull girder."""
    is_plate = check is CheckId.RULE_THICKNESS
    material = built.material if is_plate else built.ribs.material
    k = kr.material_factor(material.yield_strength) if material.is_steel else None
    if k is None:
        bounds = Bounds.none(0.0, "the rule is for hull steel of 235 MPa or more")
        return Evidence(check, bounds, place=Place(_MEMBERS[check]), location=f"KR, {load.name}")

    def under(hull_stress: float) -> Evidence:
        sizes = _thicknesses if is_plate else _moduli
        size, working = max(size for row in _rows(load) for size in sizes(built, rule, k, hull_stress, row))
        equation = kr.THICKNESS if is_plate else kr.MODULUS
        return _against_built(built, RequiredSize(check, "KR", load.name, size, equation, working), kr.SOURCE)

    if rule.alpha:
        return under(k * rule.alpha).with_working(remark=f"on the strength deck, with α = {rule.alpha:g}")
    elsewhere = under(0.0)
    if rule.strength_deck is False:
        return elsewhere
    amidships = under(kr.FULL_HULL_STRESS)
    remark = f"a strength deck amidships needs up to {amidships.demand:.4g} {amidships.unit}"
    doubt = _HULL_GIRDER if rule.strength_deck else _PERHAPS_STRENGTH_DECK
    return elsewhere.with_working(remark=remark).in_doubt(elsewhere.bounds.lower, amidships.bounds.upper, [doubt])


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


def _thicknesses(
    deck: Deck, rule: KoreanRule, k: float, hull_stress: float, row: Sequence[Patch]
) -> Iterator[tuple[float, str]]:
    """The thickness for each wheel alone and each run of close ones, with the run's smallest print."""
    spacing = _spacing(deck)
    c = kr.plate_factor(rule.duty, k, hull_stress)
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


def _moduli(
    deck: Deck, rule: KoreanRule, k: float, hull_stress: float, row: Sequence[Patch]
) -> Iterator[tuple[float, str]]:
    """The section moduli for each span, with the row anywhere on three of them."""
    c1 = kr.width_factor(min(wheel.width for wheel in row), _spacing(deck))
    c2 = kr.stiffener_factor(rule.duty, k, hull_stress)
    for span in {(end - start) / 1000 for start, end in deck.checked_spans}:
        shifts = (span * step / _STATIONS - lead.x for lead in row for step in range(2 * _STATIONS))
        moment = max(kr.support_moment(((wheel.force, wheel.x + shift) for wheel in row), span) for shift in shifts)
        forces = " + ".join(f"{wheel.force:.5g}" for wheel in row)
        yield c1 * c2 * moment, f"C1 = {c1:.3g}, C2 = {c2:.4g}, M = {moment:.4g} from {forces} kN on l = {span:g} m"
