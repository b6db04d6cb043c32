"""The criteria and probe tables, held against the structure that they concern."""

from collections.abc import Mapping
from typing import Literal, TypeVar

from platecli.case.notes import Notes
from platecli.case.tables import CaseFile, CriteriaTable, DeflectionLimitsTable, SetLimitsTable
from platecli.core.deck import Deck
from platecli.core.fields import carrying_span
from platecli.core.model import Criteria, Limit, Point
from platecli.core.names import Basis, Code, LimitState, Measure, Use

STIFFENER_SET = Limit(1000, "L")  # by default
Given = TypeVar("Given")


def resolve_criteria(file: CaseFile, deck: Deck, road: bool, notes: Notes) -> Criteria:
    table = file.criteria or CriteriaTable()
    criteria = _of_any_use(file, table, table, "criteria", deck, road, notes)
    chosen = {"use": criteria.use, "basis": criteria.basis, "gamma_m": f"{table.gamma_m:g}"}
    if criteria.stiffener_set:
        chosen["stiffener_set"] = str(criteria.stiffener_set)
    notes.assume(
        ", ".join(
            f"{key} {value}" + (" (default)" if key not in table.model_fields_set else "")
            for key, value in chosen.items()
        )
    )
    return criteria


def resolve_own_criteria(
    file: CaseFile, combination_of: Mapping[str, int], deck: Deck, road: bool, notes: Notes
) -> tuple[tuple[str, Criteria], ...]:
    """The criteria of the scenarios whose combination overrides the case's criteria."""
    by_index = {}
    for index, combination in enumerate(file.combinations):
        if overrides := combination.criteria:
            table = _overridden(file.criteria or CriteriaTable(), overrides)
            by_index[index] = _of_any_use(file, table, overrides, f"combinations[{index}].criteria", deck, road, notes)
            shown = criteria_inputs(by_index[index])
            keys = [f"{key} {_in_words(value)}" for key, value in shown.items() if key in overrides.model_fields_set]
            notes.assume(f"{combination.name}: its own criteria are {', '.join(keys) or 'none'}")
    return tuple((name, by_index[index]) for name, index in combination_of.items() if index in by_index)


def criteria_inputs(criteria: Criteria) -> dict[str, object]:
    """The criteria as the results repeat them."""
    return {
        "use": criteria.use,
        "basis": criteria.basis,
        "gamma_m": criteria.gamma_m,
        "detailing": criteria.detailing,
        "deflection": _deflection_inputs(criteria),
        "permanent_set": {state.value: str(limit) for state, limit in criteria.permanent_set.items()},
        "stiffener_set": criteria.stiffener_set and str(criteria.stiffener_set),
        "stiffener_stress": criteria.stiffener_stress and str(criteria.stiffener_stress),
        "field_edges": criteria.field_edges,
        "min_thickness": criteria.min_thickness,
    }


def _deflection_inputs(criteria: Criteria) -> str | dict[str, str] | None:
    """One limit as it stands, or the table of those that are given."""
    if criteria.deflection and criteria.deflection.measure is Measure.PLAIN:
        return str(criteria.deflection)
    limits = {str(limit.measure): limit for limit in (criteria.second_deflection, criteria.deflection) if limit}
    if criteria.girder_deflection:
        limits["girder"] = criteria.girder_deflection
    return {name: str(limit) for name, limit in limits.items()} or None


def _in_words(value: object) -> str:
    if isinstance(value, dict) and value:
        return " and ".join(f"{limit} ({state})" for state, limit in value.items())
    return f"{value:g}" if isinstance(value, float) else str(value or "none")


def _overridden(table: CriteriaTable, overrides: CriteriaTable) -> CriteriaTable:
    """Key by key, and so too within the tables of limits on set and on deflection."""
    keys = {key: getattr(overrides, key) for key in overrides.model_fields_set}
    if table.permanent_set and overrides.permanent_set:
        states = {state: limit for state, limit in overrides.permanent_set if limit}
        keys["permanent_set"] = table.permanent_set.model_copy(update=states)
    if isinstance(table.deflection, DeflectionLimitsTable) and isinstance(overrides.deflection, DeflectionLimitsTable):
        keys["deflection"] = table.deflection.model_copy(
            update={key: limit for key, limit in overrides.deflection if limit}
        )
    return table.model_copy(update=keys)


def _deflections(table: CriteriaTable) -> tuple[Limit | None, Limit | None, Limit | None]:
    """The deck's limit, its second one, and that of the girders."""
    given = table.deflection
    if not isinstance(given, DeflectionLimitsTable):
        return _unless_none(given), None, _unless_none(given)
    measured = (Measure.TOTAL, given.total), (Measure.LOCAL, given.local)
    limits = [limit._replace(measure=measure) for measure, limit in measured if isinstance(limit, Limit)]
    first, second, *_ = *limits, None, None
    return first, second, _unless_none(given.girder)


def _unless_none(limit: Given | Literal["none"]) -> Given | None:
    return None if isinstance(limit, str) else limit


def _of_any_use(
    file: CaseFile, table: CriteriaTable, written: CriteriaTable, path: str, deck: Deck, road: bool, notes: Notes
) -> Criteria:
    """A deck with surfacing, whose use nothing else tells, is a ship's that may also be a road bridge."""
    criteria = _criteria(table, written, path, deck, road, notes)
    if table.use or road or deck.is_slab or not (file.plate and file.plate.surfacing):
        return criteria
    return criteria._replace(if_bridge=_criteria(table, written, path, deck, True, Notes([])))


def _criteria(
    table: CriteriaTable, written: CriteriaTable, path: str, deck: Deck, road: bool, notes: Notes
) -> Criteria:
    """`written` holds the keys that stand at `path`; the errors are theirs."""
    use = table.use or (Use.ROAD_BRIDGE if road else Use.SHIP)
    elastic = deck.is_web_core or (use is Use.ROAD_BRIDGE and not deck.is_slab)
    basis = table.basis or (Basis.ELASTIC if elastic else Basis.PLASTIC)
    is_plastic_beam = deck.is_stiffened and basis is Basis.PLASTIC
    limits = table.permanent_set or SetLimitsTable()
    sets = {LimitState.SERVICE: limits.service, LimitState.ULTIMATE: limits.ultimate}
    stiffener_set = table.stiffener_set or (STIFFENER_SET if is_plastic_beam else None)
    deflection, second_deflection, girder_deflection = _deflections(table)
    criteria = Criteria(
        use=use,
        basis=basis,
        gamma_m=table.gamma_m,
        deflection=deflection,
        second_deflection=second_deflection,
        girder_deflection=girder_deflection,
        permanent_set={state: limit for state, limit in sets.items() if isinstance(limit, Limit)},
        detailing=table.detailing,
        stiffener_set=_unless_none(stiffener_set) if deck.is_stiffened else None,
        stiffener_stress=_unless_none(table.stiffener_stress) if is_plastic_beam else None,
        field_edges=table.field_edges,
        min_thickness=_unless_none(table.min_thickness),
    )
    if written.permanent_set == SetLimitsTable():
        notes.refuse(Code.BAD_VALUE, f"{path}.permanent_set", "this is empty; give service, ultimate or both")
    if written.deflection == DeflectionLimitsTable():
        notes.refuse(Code.BAD_VALUE, f"{path}.deflection", "this is empty; give local, girder or total")
    _check_fit(criteria, written.model_fields_set, path, deck, notes)
    is_total = deflection and deflection.measure is Measure.TOTAL and deck.has_girders
    if is_total and deflection and deflection.of == "L":
        notes.assume("L in the limit on total deflection is the distance between the deck's supports round each point")
    by_span = second_deflection if is_total else deflection, *criteria.permanent_set.values()
    if any(limit and limit.of == "L" for limit in by_span):
        spans = ", ".join(dict.fromkeys(f"{carrying_span(deck, span):g} mm" for span in deck.checked_spans))
        notes.assume(f"L in a limit is {spans}, the distance between the supports that carry the plate")
    return criteria


def _check_fit(criteria: Criteria, written: set[str], path: str, deck: Deck, notes: Notes) -> None:
    if deck.is_web_core and criteria.basis is Basis.PLASTIC and "basis" in written:
        notes.refuse(Code.CONFLICT, f"{path}.basis", 'a web-core deck is checked elastically; use "elastic"')
    if deck.is_slab:
        asked = {
            "basis": criteria.basis is Basis.ELASTIC,
            "deflection": criteria.deflection,
            "permanent_set": criteria.permanent_set,
            "min_thickness": criteria.min_thickness,
        }
        for key in (key for key, given in asked.items() if given and key in written):
            notes.refuse(Code.CONFLICT, f"{path}.{key}", "a slab has plastic moments but no stiffness; remove this")
    elif criteria.permanent_set and deck.stiffener is None and deck.in_plane is None:
        message = 'in_plane is missing, and it changes the permanent set severalfold; give "held" or "free"'
        notes.refuse(Code.MISSING_KEY, "plate.in_plane", message)


def resolve_probes(file: CaseFile, deck: Deck, notes: Notes) -> tuple[Point, ...]:
    depth = deck.thickness / 2 + (deck.stiffener.height + deck.stiffener.flange_thickness if deck.stiffener else 0.0)
    depth = max([depth, *(deck.thickness / 2 + kind.profile.height for kind in deck.girder_kinds)])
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
