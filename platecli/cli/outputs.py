"""Running a batch once into every output that was asked for."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from platecli.cli import streams
from platecli.core.errors import CaseError, Message
from platecli.core.names import Code, Format
from platecli.report.digest import Digest, digests
from platecli.report.formats import SUFFIXES, writer
from platecli.report.text import Screen
from platecli.study.batch import run_batch
from platecli.study.pool import Workers
from platecli.study.tasks import Task

Layout = Callable[[Screen, Sequence[Digest]], Iterable[str]]


class Target(NamedTuple):
    kind: Format
    path: Path | None  # None for standard output


def suffix_of(path: Path, known: Iterable[str]) -> str:
    if path.suffix.lower() not in known:
        message = f"the name does not tell the format; end it in one of {', '.join(known)}"
        raise CaseError([Message(Code.UNWRITABLE, message)], str(path))
    return path.suffix.lower()


def targets_of(kind: Format | None, output: Path | None, report: Path | None, saved: list[Path] | None) -> list[Target]:
    """Without a format, the name of the output tells it."""
    main = kind or SUFFIXES.get(output.suffix.lower() if output else "", Format.TABLE)
    files = [Target(SUFFIXES[suffix_of(path, SUFFIXES)], path) for path in saved or []]
    return [Target(main, output), *files, *[Target(Format.HTML, report)] * bool(report)]


def deliver(
    tasks: Sequence[Task], targets: Sequence[Target], workers: Workers, *, details: bool, layout: Layout | None = None
) -> list[Digest]:
    """`layout` takes the place of the batch table. One output that cannot be written does not cost the others."""
    screens = [streams.screen(target.path, details=details, cases=len(tasks)) for target in targets]
    writers = [writer(target.kind, screen) for target, screen in zip(targets, screens, strict=True)]
    with streams.progress() as progress:
        done = run_batch(tasks, partial(digests, [own.one for own in writers]), workers._replace(progress=progress))
    errors: list[Message] = []
    for target, screen, own, batch in zip(targets, screens, writers, zip(*done, strict=True), strict=True):
        try:
            parts = layout(screen, batch) if layout and target.kind is Format.TABLE else own.whole(batch)
            streams.write(parts, target.path)
        except CaseError as error:
            errors += [problem._replace(file=error.file) for problem in error.errors]
    if errors:
        raise CaseError(errors)
    return [of_case[0] for of_case in done]
