"""The cases of a run: from files, folders and patterns, from the rows of a table, or from ranges of keys."""

import glob
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from platecli.case.overrides import apply_overrides
from platecli.case.source import Source, read_source
from platecli.core.errors import CaseError, Message
from platecli.core.names import Code, Method

if TYPE_CHECKING:
    from platecli.case.ranges import Axis
    from platecli.case.sheet.rows import CaseRow


class Task(NamedTuple):
    file: str
    overrides: Mapping[str, object]
    methods: tuple[Method, ...] = ()
    errors: tuple[Message, ...] = ()  # found before the case is built
    source: Source | None = None  # once the file has been read
    row: "CaseRow | None" = None
    variant: str = ""  # what tells it from the others of its file
    vehicle: "CaseRow | None" = None  # of a fleet
    load: str | None = None  # that is rated, or that the vehicle takes the place of
    is_rated: bool = False

    @property
    def zone(self) -> str:
        return self.variant or self.file

    @property
    def label(self) -> str:
        return f"{self.vehicle.label} on {self.zone}" if self.vehicle else self.zone

    def with_overrides(self, overrides: Mapping[str, object], conflict: str) -> "Task":
        """A key that it has already is an error, with the message `conflict`."""
        twice = next((key for key in overrides if key in self.overrides), None)
        errors = (Message(Code.CONFLICT, conflict, twice),) if twice else self.errors
        return self._replace(overrides={**self.overrides, **overrides}, errors=errors)


def find_tasks(paths: Iterable[str], overrides: Mapping[str, object], methods: Sequence[Method]) -> list[Task]:
    """Every case once, sorted. A path that leads to no case is itself a case in error."""
    tasks: dict[Path, Task] = {}
    for path in paths:
        files = _expand(path)
        for file in files:
            tasks.setdefault(Path(os.path.realpath(file)), Task(file, overrides, tuple(methods)))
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
            files += [entry.as_posix() for entry in Path(match).rglob("*") if _is_case(entry, Path(match))]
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


def loaded(task: Task) -> Task:
    """The task with its file's content, or with the reason why there is none."""
    if task.source or task.errors:
        return task
    try:
        return task._replace(source=read_source(task.file))
    except CaseError as error:
        return task._replace(errors=error.errors)


def table_tasks(bases: Sequence[Task], table: str, *, prefixed: bool = False) -> list[Task]:
    """Each base case once for each row. Of several, or if `prefixed`, each is named by its file too."""
    from platecli.case.sheet.rows import read_rows

    tasks = []
    for base in map(loaded, bases):
        try:
            rows = read_rows(table, apply_overrides(base.source.tables, base.overrides)[0]) if base.source else []
        except CaseError as error:
            base = base._replace(errors=error.errors)
            rows = []
        prefix = f"{base.file}, " if prefixed or len(bases) > 1 else ""
        tasks += [_row_task(base, row, prefix) for row in rows] or [base]
    return tasks


def _row_task(base: Task, row: "CaseRow", prefix: str) -> Task:
    variant = f"{prefix}row {row.place.number}" + (f": {row.name}" if row.name else "")
    return _varied(base, row.overrides, variant)._replace(row=row)


def _varied(base: Task, overrides: Mapping[str, object], variant: str) -> Task:
    return base.with_overrides(overrides, "--set gives this too; keep one")._replace(variant=variant)


def sweep_tasks(base: Task, ranges: Iterable[tuple[str, str]]) -> tuple[list["Axis"], list[Task]]:
    """The axes, and a task for every combination of the keys' values."""
    from platecli.case.ranges import axis_of, grid

    source = read_source(base.file)
    tables = apply_overrides(source.tables, base.overrides)[0]
    axes = [axis_of(name, text, tables) for name, text in ranges]
    base = base._replace(source=source)
    return axes, [_varied(base, setting, ", ".join(f"{k} = {v}" for k, v in setting.items())) for setting in grid(axes)]
