"""Checking many cases. One bad case never stops the rest."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from platecli.case.reader import build_case
from platecli.checks.dispatch import (
    ScenarioResult,
    case_result,
    check_case,
    check_scenario,
    is_costly,
    unfinished_scenario,
)
from platecli.core.errors import CaseError, Message
from platecli.core.loads import Scenario
from platecli.core.model import Case
from platecli.core.names import Code, Method
from platecli.core.results import CaseResult
from platecli.study.machines import available_cores
from platecli.study.pool import Pool, Workers
from platecli.study.tasks import Task, loaded

Digest = TypeVar("Digest")
Checker = Callable[[Case, Sequence[Method]], CaseResult]


class Checked(NamedTuple):
    """A result, with what a report needs to draw the deck and to point into the file."""

    task: Task
    result: CaseResult
    case: Case | None = None


def _checked(task: Task, result: CaseResult, case: Case | None = None) -> Checked:
    if (row := task.row) is not None:
        errors = (*row.errors, *map(row.blamed, result.errors))
        name = row.name or f"row {row.place.number}"
        result = replace(result, name=name, row=row.place, errors=errors, warnings=row.warnings + result.warnings)
    return Checked(task, result, case)


def failed(task: Task, errors: Iterable[Message]) -> Checked:
    overrides = {key: str(value) for key, value in task.overrides.items()}
    return _checked(task, CaseResult(Path(task.file).stem, task.file, overrides=overrides, errors=tuple(errors)))


def run_task(task: Task, check: Checker = check_case) -> Checked:
    """Never raises: a fault in platecheck becomes an error of this case, with its own exit code."""
    try:
        task = loaded(task)
        if task.errors or task.source is None:
            return failed(task, task.errors)
        case = build_case(task.source, task.overrides)
        if task.row and task.row.errors:
            return failed(task, ())
        return _checked(task, check(case, task.methods), case)
    except CaseError as error:
        return failed(task, error.errors)
    except Exception as error:
        return failed(task, [fault(error)])


def fault(error: BaseException) -> Message:
    import traceback

    frames = traceback.extract_tb(error.__traceback__)
    place = f" in {Path(frames[-1].filename).name}:{frames[-1].lineno}" if frames else ""
    cause = f"{type(error).__name__}: {error}{place}"
    return Message(Code.FAULT, f"a fault in platecheck, not in the design ({cause}); please report it with the case")


def unfinished(why: str) -> Message:
    return Message(Code.UNFINISHED, f"not finished, because {why}; run it again")


def _guarded_scenario(case: Case, methods: Sequence[Method], scenario: Scenario) -> ScenarioResult:
    try:
        return check_scenario(case, methods, scenario)
    except CaseError as error:
        return ScenarioResult([], [], [], list(error.errors))
    except Exception as error:
        return unfinished_scenario(case, scenario, fault(error))


def _check_by_scenario(workers: Workers, case: Case, methods: Sequence[Method]) -> CaseResult:
    """The scenarios of a costly case are shared among the workers, and an interruption keeps the finished ones."""
    if len(case.scenarios) == 1 or not is_costly(case, methods):
        return check_case(case, methods)

    def lost(scenario: Scenario, why: str) -> ScenarioResult:
        return unfinished_scenario(case, scenario, unfinished(why))

    with Pool(workers._replace(jobs=min(workers.jobs or available_cores(), len(case.scenarios)))) as pool:
        return case_result(case, methods, pool.map(partial(_guarded_scenario, case, methods), case.scenarios, lost))


def _digested(digest: Callable[[Checked], Digest], task: Task, check: Checker = check_case) -> Digest:
    checked = run_task(task, check)
    try:
        return digest(checked)
    except Exception as error:
        return digest(failed(task, [fault(error)]))


def run_batch(tasks: Sequence[Task], digest: Callable[[Checked], Digest], workers: Workers) -> list[Digest]:
    """`digest` runs in the workers and keeps what is needed of a result, so that a large batch stays small."""
    check: Checker = check_case
    if workers.scheduler:  # its workers need not see these files
        tasks = [loaded(task) for task in tasks]
    elif len(tasks) == 1:
        check = partial(_check_by_scenario, workers)
        workers = Workers(jobs=1)
    else:
        workers = workers._replace(jobs=workers.jobs and min(workers.jobs, len(tasks)))
    with Pool(workers) as pool:
        return pool.map(
            partial(_digested, digest, check=check), tasks, lambda task, why: digest(failed(task, [unfinished(why)]))
        )
