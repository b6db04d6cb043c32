"""From raw tables to a resolved case, or to all of the file's errors at once."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from platecli.case.criteria import resolve_criteria, resolve_own_criteria, resolve_probes
from platecli.case.idle_keys import if_unread, without_effect
from platecli.case.inputs import describe, motion_notes, structure_notes
from platecli.case.locate import key_lines, line_of
from platecli.case.misplaced import misplaced
from platecli.case.notes import Notes
from platecli.case.overrides import apply_overrides
from platecli.case.profile_names import perhaps_inches
from platecli.case.rules import resolve_rules
from platecli.case.scenarios import resolve_loading
from platecli.case.source import Source
from platecli.case.structure import not_steel, resolve_deck, slender_stiffener, thin_surfacing
from platecli.case.traffic import resolve_fatigue
from platecli.case.validate import validate
from platecli.case.welds import stake_welds
from platecli.case.words import quote
from platecli.core.errors import CaseError, Message
from platecli.core.model import Case

_STRUCTURE = {"material", "plate", "stiffeners", "welds", "girders", "end_girders", "longitudinal_girders", "pillars"}


def build_case(source: Source, overrides: Mapping[str, object], scales: Mapping[str, float] | None = None) -> Case:
    """`scales` are factors on the static forces of loads, by name."""
    overridden = list(overrides)
    try:
        tables, changed = apply_overrides(source.tables, overrides)
        overridden = list(changed)
        tables = tables | {name: [*tables[name], *added] for name, added in source.appended.items()}
        case = _resolve(tables, source.file, scales or {})
    except CaseError as error:
        raise CaseError(locate(error.errors, source, overridden), source.file) from None
    return case._replace(
        overrides={key.name: key.value if key.path[0] != "meta" else str(key.value) for key in changed.values()},
        assumptions=(*(f"{key.name} is set to {quote(key.value)}" for key in changed.values()), *case.assumptions),
        warnings=locate(case.warnings, source, overridden),
        if_unread=tuple(key._replace(warning=locate([key.warning], source, overridden)[0]) for key in case.if_unread),
    )


def locate(messages: Iterable[Message], source: Source, overridden: Sequence[str]) -> tuple[Message, ...]:
    """Messages with their lines, in the order of the file. A key that was set from outside has no line."""
    messages = list(dict.fromkeys(messages))
    lines = key_lines(source.text) if messages else {}
    located = [
        message if message.key in overridden else message._replace(line=message.line or line_of(lines, message.key))
        for message in messages
    ]
    return tuple(sorted(located, key=lambda message: message.line or 0))


def _resolve(tables: dict[str, Any], path: str, scales: Mapping[str, float]) -> Case:
    valid = validate(tables)
    file, plate, notes = valid.file, valid.file.plate, Notes(valid.errors)
    deck = resolve_deck(file, plate, notes) if plate and not valid.broken & _STRUCTURE else None
    loading = None
    with notes.collecting("loads"):
        loading = resolve_loading(valid, deck, scales, notes, Path(path).parent)
    notes.errors += misplaced(valid, tables, loading.loads if loading else ())
    if loading is None or loading.deck is None or plate is None:
        raise CaseError(notes.errors)
    deck = loading.deck
    case = Case(
        name=Path(path).stem,
        file=path,
        title=file.title,
        deck=deck,
        scenarios=loading.scenarios,
        criteria=resolve_criteria(file, deck, loading.road, notes),
        fatigue=None if valid.broken & {"fatigue", "combinations"} else resolve_fatigue(file, deck, notes),
        methods=tuple(file.analysis.methods) if file.analysis else (),
        frame_spring=file.analysis.frame_spring if file.analysis else None,
        probes=resolve_probes(file, deck, notes),
        own_criteria=resolve_own_criteria(file, loading.combination_of, deck, loading.road, notes),
        rules=resolve_rules(file, deck, loading, notes),
        inputs={},
        assumptions=tuple(dict.fromkeys([*structure_notes(deck, plate), *notes.assumptions, *valid.conversions])),
        warnings=tuple(notes.warnings),
        overrides={},
        tables=tables,
    )
    if notes.errors:
        raise CaseError(notes.errors)
    on_structure = *not_steel(file), *slender_stiffener(deck), *thin_surfacing(plate, case), *stake_welds(file, case)
    of_profile = perhaps_inches(file.stiffeners.profile) if file.stiffeners and file.stiffeners.profile else []
    return case._replace(
        inputs=describe(case, file, plate, loading),
        warnings=(*case.warnings, *of_profile, *on_structure, *without_effect(file, case, loading)),
        if_unread=tuple(if_unread(file, case)),
        assumptions=(*case.assumptions, *motion_notes(loading.loads, case)),
    )
