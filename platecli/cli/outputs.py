"""Running a batch once into every output that was asked for."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from platecli.cli import streams
from platecli.cli.progress import progress
from platecli.core.errors import CaseError, Message, refusal
from platecli.core.names import Code, ExitCode, Format
from platecli.report.digest import Digest, digests, exit_code
from platecli.report.formats import SUFFIXES, Writer, writer
from platecli.report.text import Screen
from platecli.report.units import Units
from platecli.study import interrupts
from platecli.study.batch import run_batch
from platecli.study.pool import Workers
from platecli.study.tasks import Task

if TYPE_CHECKING:
    from platecli.case.ranges import Axis


class Target(NamedTuple):
    kind: Format
    path: Path | None  # None for standard output


class Wanted(NamedTuple):
    """All the outputs of one command."""

    targets: list[Target]
    details: bool
    us: bool
    chart: Path | None = None

    def check(self, force: bool, inputs: Iterable[str | None]) -> None:
        if self.chart:
            suffix_of(self.chart, (".svg", ".png", ".pdf"))
        paths = [*(target.path for target in self.targets), *([self.chart] if self.chart else [])]
        streams.check_targets(paths, force, list(filter(None, inputs)))


def suffix_of(path: Path, known: Iterable[str]) -> str:
    if path.suffix.lower() not in known:
        message = f"the name does not tell the format; end it in one of {', '.join(known)}"
        raise CaseError([Message(Code.UNWRITABLE, message)], str(path))
    return path.suffix.lower()


def targets_of(kind: Format | None, output: Path | None, report: Path | None, saved: list[Path] | None) -> list[Target]:
    """The outputs to write. Without a format, the name of the output tells it."""
    main = kind or SUFFIXES.get(output.suffix.lower() if output else "", Format.TABLE)
    if main is Format.XLSX and output is None:
        raise refusal(Code.UNWRITABLE, "a workbook needs a file; add --output NAME.xlsx", "--format")
    files = [Target(SUFFIXES[suffix_of(path, SUFFIXES)], path) for path in saved or []]
    return [Target(main, output), *files, *([Target(Format.HTML, report)] if report else [])]


def deliver(tasks: Sequence[Task], wanted: Wanted, workers: Workers, axes: Sequence["Axis"] = ()) -> ExitCode:
    """Run the tasks and write every output. With `axes`, the table is that of a sweep."""
    screens = [
        streams.screen(target.path, details=wanted.details, cases=len(tasks))._replace(
            units=Units(wanted.us), is_rated=tasks[0].is_rated, has_fleet=any(task.vehicle for task in tasks)
        )
        for target in wanted.targets
    ]
    writers = [writer(target.kind, screen) for target, screen in zip(wanted.targets, screens, strict=True)]
    with interrupts.held():
        with progress() as report:
            digest = partial(digests, [writer.of_case for writer in writers])
            done = run_batch(tasks, digest, workers._replace(progress=report))
        batches = list(zip(*done, strict=True))
        jobs: list[tuple[Callable[[], Iterable[str | bytes]], Path | None]] = [
            (partial(_parts, *each, axes), each[0].path)
            for each in zip(wanted.targets, screens, writers, batches, strict=True)
        ]
        if wanted.chart:
            jobs.append((partial(_chart, screens[0], tasks[0].file, axes, batches[0], wanted.chart), wanted.chart))
        streams.write_each(jobs)
    return exit_code(batches[0])


def _parts(
    target: Target, screen: Screen, command_writer: Writer, batch: Sequence[Digest], axes: Sequence["Axis"]
) -> Iterable[str | bytes]:
    if target.kind is Format.TABLE and axes:
        from platecli.report.sweep import sweep_text

        return sweep_text(axes, screen, batch)
    return encoded_for(target, command_writer.of_batch(batch))


def encoded_for(target: Target, texts: Iterable[str | bytes]) -> Iterable[str | bytes]:
    """The table is in the console's encoding, and every other format in UTF-8."""
    if target.kind is Format.TABLE:
        return texts
    parts = map(streams.encoded, texts)
    if target.kind is Format.CSV and target.path:  # Excel reads it in the local code page unless it is marked
        rows = list(parts)
        return rows if all(row.isascii() for row in rows) else chain([b"\xef\xbb\xbf"], rows)
    return parts


def _chart(screen: Screen, file: str, axes: Sequence["Axis"], batch: Sequence[Digest], path: Path) -> list[bytes]:
    from platecli.report.plots.chart import design_chart

    return [design_chart(screen, Path(file).name, axes, batch, path.suffix.lower()[1:])]
