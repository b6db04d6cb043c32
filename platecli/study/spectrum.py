"""A fleet whose rows give passages. They are one traffic, so each vehicle is checked with the damage of them all."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from platecli.case.reader import build_case
from platecli.case.sheet.rows import CaseRow
from platecli.case.words import quote
from platecli.core.errors import CaseError, Message, refusal
from platecli.core.names import Code
from platecli.study.tasks import Task

MAX_VEHICLES = 100


class _Share(NamedTuple):
    """One vehicle's part of the traffic, as tables that can be added to a case."""

    load: dict[str, Any]
    combinations: list[dict[str, Any]]


def summed_combinations(rows: Sequence[CaseRow], tables: dict[str, Any], load: int) -> list[int]:
    """The indices of the combinations whose passages the fleet gives. `CaseError` if their damage cannot be summed."""
    combinations = tables.get("combinations", [])
    paths = {path for row in rows for path in row.columns}
    summed = [index for index in range(len(combinations)) if f"combinations[{index}].passages" in paths]
    if "fatigue.cycles" in paths and len(rows) > 1:
        remedy = "give the case a fatigue combination with passages, and head the column with passages"
        raise _refused(rows, "fatigue.cycles", f"cycles would count each vehicle alone, and not sum them; {remedy}")
    if not summed:
        return []
    if len(rows) > MAX_VEHICLES:
        message = f"a fleet with passages may have {MAX_VEHICLES} rows; group like vehicles under the heaviest of each"
        raise refusal(Code.TOO_LARGE, message, "--fleet")
    name = tables["loads"][load]["name"]
    for index in summed:
        if name not in combinations[index]["factors"]:
            remedy = "name the load that passes with --load, or the column's combination in its header"
            cause = f"{quote(name)} is not in this combination, so the passages are not the vehicle's; {remedy}"
            raise _refused(rows, f"combinations[{index}].passages", cause)
    for path in sorted(paths):
        if not path.startswith((f"loads[{load}].", "combinations[", "meta.", "title")):
            cause = "the rows of a fleet with passages are one traffic on one deck; give this in the case or in --table"
            raise _refused(rows, path, cause)
    return summed


def _refused(rows: Sequence[CaseRow], path: str, cause: str) -> CaseError:
    """An error at the first cell that gives this key."""
    blamed = (row.blamed(Message(Code.CONFLICT, cause, path)) for row in rows)
    return CaseError([next(filter(None, blamed))])


def as_one_traffic(pairs: Sequence[Task], load: int, summed: Sequence[int]) -> Iterator[Task]:
    """The tasks of a fleet on one zone, each with the passages of the other vehicles added to its case."""
    shares = [_share(pair, load, summed) for pair in pairs]
    unsound = next((pair.vehicle for pair, share in zip(pairs, shares, strict=True) if share is None), None)
    for pair, share in zip(pairs, shares, strict=True):
        if share is None or pair.source is None:
            yield pair
        elif unsound:
            message = f"row {unsound.place.number} of the fleet has an error, so the damage cannot be summed; mend it"
            yield pair._replace(errors=(Message(Code.CONFLICT, message, "--fleet"),))
        else:
            others = [other for other in shares if other and other is not share]
            appended = {
                "loads": [other.load for other in others],
                "combinations": [combination for other in others for combination in other.combinations],
            }
            yield pair._replace(source=pair.source._replace(appended=appended))


def _share(pair: Task, load: int, summed: Sequence[int]) -> _Share | None:
    """The vehicle's load and fatigue combinations, under names that tell its row; None if its case has an error."""
    if pair.source is None or pair.vehicle is None or pair.errors or pair.vehicle.errors:
        return None
    try:
        tables = build_case(pair.source, pair.overrides).tables
    except CaseError:
        return None
    row = f"row {pair.vehicle.place.number}"
    name = f"{pair.vehicle.name[:100]}, {row}" if pair.vehicle.name else row
    replaced = tables["loads"][load]["name"]
    combinations = []
    for combination in (tables["combinations"][index] for index in summed):
        factors = {name if key == replaced else key: factor for key, factor in combination["factors"].items()}
        combinations.append(combination | {"name": f"{combination['name']} ({name})", "factors": factors})
    return _Share(tables["loads"][load] | {"name": name}, combinations)
