"""The criteria, fatigue and probe tables, held against the structure that they concern."""

from platecli.case.notes import Notes
from platecli.case.tables import CaseFile, CriteriaTable, SetLimitsTable
from platecli.core.deck import Deck
from platecli.core.fields import carrying_span
from platecli.core.model import Criteria, Fatigue, Point
from platecli.core.names import Basis, Code, Detail, LimitState, Shape, Use


def resolve_criteria(file: CaseFile, deck: Deck, road: bool, notes: Notes) -> Criteria:
    table = file.criteria or CriteriaTable()
    use = table.use or (Use.ROAD_BRIDGE if road else Use.SHIP)
    elastic = deck.is_web_core or (use is Use.ROAD_BRIDGE and not deck.is_slab)
    basis = table.basis or (Basis.ELASTIC if elastic else Basis.PLASTIC)
    limits = table.permanent_set or SetLimitsTable()
    sets = {LimitState.SERVICE: limits.service, LimitState.ULTIMATE: limits.ultimate}
    given = {state: limit for state, limit in sets.items() if limit}
    criteria = Criteria(use, basis, table.gamma_m, table.deflection, given, table.detailing)
    chosen = {"use": use, "basis": basis, "gamma_m": f"{table.gamma_m:g}"}
    notes.assume(
        ", ".join(
            f"{key} {value}" + " (default)" * (key not in table.model_fields_set) for key, value in chosen.items()
        )
    )
    if table.permanent_set is not None and not criteria.permanent_set:
        notes.refuse(Code.BAD_VALUE, "criteria.permanent_set", "this is empty; give service, ultimate or both")
    _check_fit(criteria, deck, notes)
    if any(limit and limit.of == "L" for limit in (criteria.deflection, *given.values())):
        spans = ", ".join(dict.fromkeys(f"{carrying_span(deck, span):g}" for span in deck.checked_spans))
        notes.assume(f"L in a limit is {spans} mm, the distance between the supports that carry the plate")
    return criteria


def _check_fit(criteria: Criteria, deck: Deck, notes: Notes) -> None:
    if deck.is_web_core and criteria.basis is Basis.PLASTIC:
        notes.refuse(Code.CONFLICT, "criteria.basis", 'a web-core deck is checked elastically; use "elastic"')
    if deck.is_slab:
        asked = {
            "basis": criteria.basis is Basis.ELASTIC,
            "deflection": criteria.deflection,
            "permanent_set": criteria.permanent_set,
        }
        for key in (key for key, given in asked.items() if given):
            notes.refuse(Code.CONFLICT, f"criteria.{key}", "a slab has plastic moments but no stiffness; remove this")
    elif criteria.permanent_set and deck.stiffener is None and deck.in_plane is None:
        message = 'in_plane is missing, and it changes the permanent set severalfold; give "held" or "free"'
        notes.refuse(Code.MISSING_KEY, "plate.in_plane", message)


def resolve_fatigue(file: CaseFile, deck: Deck, notes: Notes) -> Fatigue | None:
    if file.fatigue is None:
        for index, combination in enumerate(file.combinations):
            if combination.limit_state is LimitState.FATIGUE:
                message = "a fatigue combination needs cycles and details; add a [fatigue] table"
                notes.refuse(Code.MISSING_KEY, f"combinations[{index}].limit_state", message)
        return None
    for index, detail in enumerate(file.fatigue.details):
        key = f"fatigue.details[{index}].location"
        if deck.stiffener is None:
            notes.refuse(Code.CONFLICT, key, "the details lie on stiffeners, and this plate has none; remove [fatigue]")
        elif detail.location is Detail.WEB_BOTTOM and deck.stiffener.shape is Shape.FLAT:
            notes.refuse(Code.CONFLICT, key, f'a flat bar has no bottom weld; use "{Detail.STIFFENER_FOOT}"')
    details = tuple((detail.location, detail.category) for detail in file.fatigue.details)
    return Fatigue(file.fatigue.cycles, file.fatigue.gamma_m, details)


def resolve_probes(file: CaseFile, deck: Deck, notes: Notes) -> tuple[Point, ...]:
    depth = deck.thickness / 2 + (deck.stiffener.height + deck.stiffener.flange_thickness if deck.stiffener else 0.0)
    limits = {"x": (-deck.origin, deck.length - deck.origin), "y": (0, deck.width), "z": (-deck.thickness / 2, depth)}
    for index, probe in enumerate(file.probes):
        if deck.endless:
            notes.refuse(Code.CONFLICT, f"probes[{index}].y", "y needs a deck with sides; give plate.width")
            continue
        for axis, (low, high) in limits.items():
            if not low <= getattr(probe, axis) <= high:
                message = f"the probe is off the deck; give {low + 0:g} to {high:g} mm"
                notes.refuse(Code.OFF_DECK, f"probes[{index}].{axis}", message)
    return tuple(Point(probe.x + deck.origin, probe.y, probe.z) for probe in file.probes)
