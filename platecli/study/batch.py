"""Checking many cases. One bad case never stops the rest."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from platecli.case.reader import build_case
from platecli.checks.dispatch import (
    ScenarioResult,
    case_result,
    check_scenario,
    is_costly,
    unfinished_scenario,
)
from platecli.core.errors import CaseError, Message
from platecli.core.loads import Scenario
from platecli.core.model import Case
from platecli.core.names import Method
from platecli.core.results import CaseResult
from platecli.study.faults import fault, unfinished
from platecli.study.machines import available_cores
from platecli.study.pool import Pool, Workers
from platecli.study.rate.rating import Runner, rated
from platecli.study.rate.renewal import renewal
from platecli.study.tasks import Task, loaded

if TYPE_CHECKING:
    from platecli.case.sheet.rows import CaseRow

Digest = TypeVar("Digest")


class Checked(NamedTuple):
    """A result, with what a report needs to draw the deck and to point into the file."""

    task: Task
    result: CaseResult
    case: Case | None = None


def _checked(task: Task, result: CaseResult, case: Case | None = None) -> Checked:
    rows = [row for row in (task.vehicle, task.row) if row]
    if rows:
        errors = (*(error for row in rows for error in row.errors), *(_blamed(error, rows) for error in result.errors))
        warnings = (*(warning for row in rows for warning in row.warnings), *result.warnings)
        result = replace(result, errors=errors, warnings=warnings, vehicle=task.vehicle and task.vehicle.label)
    if task.row:
        result = replace(result, name=task.row.label, row=task.row.place)
    return Checked(task, result, case)


def _blamed(error: Message, rows: Sequence["CaseRow"]) -> Message:
    """The message, put on the row that has the cell which caused it, or else on all."""
    blamed = (row.blamed(error) for row in rows)
    together = " and ".join(f"row {row.place.number} of {row.place.file}" for row in reversed(rows))
    return next(filter(None, blamed), error._replace(message=f"with {together}: {error.message}"))


def failed(task: Task, errors: Iterable[Message]) -> Checked:
    overrides = {key: str(value) for key, value in task.overrides.items()}
    return _checked(task, CaseResult(Path(task.file).stem, task.file, overrides=overrides, errors=tuple(errors)))


def in_turn(case: Case, methods: Sequence[Method], scenarios: Sequence[Scenario]) -> list[ScenarioResult]:
    return [check_scenario(case, methods, scenario) for scenario in scenarios]


def run_task(task: Task, run: Runner = in_turn) -> Checked:
    """Never raises: a fault in platecheck becomes an error of this case, with its own exit code."""
    try:
        task = loaded(task)
        if task.errors or task.source is None:
            return failed(task, task.errors)
        case = build_case(task.source, task.overrides)
        if any(row and row.errors for row in (task.row, task.vehicle)):
            return failed(task, ())
        if task.is_rated:
            return _checked(task, _with_renewal(task, case, rated(task, case, run)), case)
        return _checked(task, case_result(case, task.methods, run(case, task.methods, case.scenarios)), case)
    except CaseError as error:
        return failed(task, error.errors)
    except Exception as error:
        return failed(task, [fault(error)])


def _with_renewal(task: Task, case: Case, result: CaseResult) -> CaseResult:
    if result.errors or not case.inputs["plate"]["gauged"]:
        return result
    found, faults = renewal(task, case, result)
    return replace(result, renewal=found, errors=faults)


def _guarded_scenario(case: Case, methods: Sequence[Method], scenario: Scenario) -> ScenarioResult:
    try:
        return check_scenario(case, methods, scenario)
    except CaseError as error:
        return ScenarioResult([], [], [], list(error.errors))
    except Exception as error:
        return unfinished_scenario(case, scenario, fault(error))


def _shared(
    workers: Workers, case: Case, methods: Sequence[Method], scenarios: Sequence[Scenario]
) -> list[ScenarioResult]:
    """The scenarios of a costly case are shared among the workers, and an interruption keeps the finished ones."""
    if len(scenarios) == 1 or not is_costly(case, methods):
        return in_turn(case, methods, scenarios)

    def lost(scenario: Scenario, why: str) -> ScenarioResult:
        return unfinished_scenario(case, scenario, unfinished(why))

    with Pool(workers._replace(jobs=min(workers.jobs or available_cores(), len(scenarios)))) as pool:
        return pool.map(partial(_guarded_scenario, case, methods), scenarios, lost)


def _digested(digest: Callable[[Checked], Digest], run: Runner, task: Task) -> Digest:
    checked = run_task(task, run)
    try:
        return digest(checked)
    except Exception as error:
        return digest(failed(task, [fault(error)]))


def run_batch(tasks: Sequence[Task], digest: Callable[[Checked], Digest], workers: Workers) -> list[Digest]:
    """`digest` runs in the workers and keeps what is needed of a result, so that a large batch stays small."""
    run: Runner = in_turn
    if workers.scheduler:  # its workers need not see these files
        tasks = [loaded(task) for task in tasks]
    elif len(tasks) == 1:
        run = partial(_shared, workers)
        workers = Workers(jobs=1)
    else:
        workers = workers._replace(jobs=workers.jobs and min(workers.jobs, len(tasks)))
    with Pool(workers) as pool:
        return pool.map(
            partial(_digested, digest, run), tasks, lambda task, why: digest(failed(task, [unfinished(why)]))
        )
