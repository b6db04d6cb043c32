"""The reactions of a case as a few rows: each pillar on its own, and each line of other supports as one."""

from collections.abc import Hashable, Sequence

from platecli.core.results import Reaction
from platecli.report.units import Units

COLUMNS = ("Support", "x", "y", "Most", "Least", "Note")
HELD_DOWN = "must be held down"


def rows(reactions: Sequence[Reaction], units: Units, *, every: bool) -> list[list[str]]:
    """The envelope over the combinations. With `every`, each support has its own row."""
    groups: dict[Hashable, list[Reaction]] = {}
    for reaction in reactions:
        is_alone = every or not reaction.support.startswith("cross girder")
        groups.setdefault((reaction.support, reaction.y, reaction.x if is_alone else None), []).append(reaction)
    return [_row(group, units) for group in groups.values()]


def _row(group: Sequence[Reaction], units: Units) -> list[str]:
    first = group[0]
    is_one_point = all(reaction.x == first.x for reaction in group)
    return [
        first.support,
        units.number(first.x, "mm") if is_one_point else "any",
        units.number(first.y, "mm"),
        units.number(max(reaction.most for reaction in group), "kN"),
        units.number(min(reaction.least for reaction in group), "kN"),
        HELD_DOWN if any(reaction.lifts for reaction in group) else "",
    ]


def title(units: Units) -> str:
    return f"Reactions, over all positions and combinations ({units.name('mm')}, {units.name('kN')})"
