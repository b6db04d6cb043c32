"""What a batch keeps of each case: a one-line summary, and its text in one format."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from platecli.core.names import ExitCode, Verdict
from platecli.core.results import worst_verdict
from platecli.report.text import headline
from platecli.study.batch import Checked


class Digest(NamedTuple):
    label: str
    verdict: Verdict
    utilisation: float | None
    headline: str
    exit_code: ExitCode
    mass: float | None
    overrides: Mapping[str, object]
    warnings: tuple[str, ...]
    text: str


def digests(renderers: Sequence[Callable[[Checked], str]], checked: Checked) -> list[Digest]:
    """One for each format."""
    result = checked.result
    warnings = tuple(f"{warning.message} [{warning.code}]" for warning in result.warnings)
    summary = checked.task.label, result.verdict, result.utilisation, headline(result), result.exit_code
    return [Digest(*summary, result.mass, result.overrides, warnings, render(checked)) for render in renderers]


def overall(batch: Sequence[Digest]) -> Verdict:
    return worst_verdict(digest.verdict for digest in batch)


def exit_code(batch: Sequence[Digest]) -> ExitCode:
    return max((digest.exit_code for digest in batch), default=ExitCode.UNDECIDED)


def tally(batch: Sequence[Digest]) -> str:
    counts = Counter(digest.verdict for digest in batch)
    parts = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])
    return f"{len(batch)} case{'s' * (len(batch) != 1)}: {parts}"


def warnings_of(batch: Sequence[Digest], most: int = 20) -> list[str]:
    """Each once, with the cases that it concerns."""
    cases: dict[str, list[str]] = {}
    for digest in batch:
        for warning in digest.warnings:
            cases.setdefault(warning, []).append(digest.label)
    lines = [f"{text} ({labels[0] if len(labels) == 1 else f'{len(labels)} cases'})" for text, labels in cases.items()]
    return lines[:most] + [f"and {len(lines) - most} more; --details shows them all"] * (len(lines) > most)
