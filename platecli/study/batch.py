"""Checking files, folders and globs. One bad case never stops the rest."""

import glob
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from platecli.case.reader import build_case
from platecli.case.source import read_source
from platecli.checks.dispatch import check_case
from platecli.core.errors import CaseError, Message
from platecli.core.names import Code, Method
from platecli.core.results import CaseResult
from platecli.study.pool import Workers, run_all

Digest = TypeVar("Digest")


class Task(NamedTuple):
    file: str
    overrides: Mapping[str, object]
    methods: tuple[Method, ...] = ()
    errors: tuple[Message, ...] = ()  # found before the file is read


def find_tasks(paths: Iterable[str], overrides: Mapping[str, object], methods: Sequence[Method]) -> list[Task]:
    """Every case once, sorted. A path that leads to no case is itself a case in error."""
    tasks: dict[Path, Task] = {}
    for path in paths:
        files = _expand(path)
        for file in files:
            tasks.setdefault(Path(file).resolve(), Task(file, overrides, tuple(methods)))
        if not files:
            error = Message(Code.NO_CASE, "no case file is here; name a .toml file, or a folder or pattern with some")
            tasks[Path(path).absolute()] = Task(path, overrides, errors=(error,))
    return sorted(tasks.values(), key=lambda task: task.file)


def _expand(path: str) -> list[str]:
    literal = _exists(path) or not any(mark in path for mark in "*?[")
    matches = [path] if literal else glob.glob(path, recursive=True)  # noqa: PTH207 - the pattern may be absolute
    files = []
    for match in matches:
        if _exists(match) and Path(match).is_dir():
            files += [each.as_posix() for each in Path(match).rglob("*") if _is_case(each, Path(match))]
        elif literal or match.lower().endswith(".toml"):
            files.append(Path(match).as_posix())
    return files


def _exists(path: str) -> bool:
    try:
        return Path(path).exists()
    except OSError:
        return False


def _is_case(file: Path, folder: Path) -> bool:
    if file.suffix.lower() != ".toml" or file.name == "pyproject.toml" or file.is_dir():
        return False
    return not any(part.startswith(".") for part in file.parts[len(folder.parts) :])


def failed(task: Task, errors: Iterable[Message]) -> CaseResult:
    return CaseResult(Path(task.file).stem, task.file, errors=tuple(errors))


def run_task(task: Task) -> CaseResult:
    """Never raises: a fault in platecheck becomes an error of this case, with its own exit code."""
    if task.errors:
        return failed(task, task.errors)
    try:
        return check_case(build_case(read_source(task.file), task.overrides), task.methods)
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


def _digested(digest: Callable[[CaseResult], Digest], task: Task) -> Digest:
    result = run_task(task)
    try:
        return digest(result)
    except Exception as error:
        return digest(failed(task, [fault(error)]))


def run_batch(tasks: Sequence[Task], digest: Callable[[CaseResult], Digest], workers: Workers) -> list[Digest]:
    """`digest` runs in the workers and keeps what is needed of a result, so that a large batch stays small."""

    def lost(task: Task, why: str) -> Digest:
        return digest(failed(task, [Message(Code.UNFINISHED, f"not finished, because {why}; run it again")]))

    return run_all(partial(_digested, digest), tasks, workers, lost)
