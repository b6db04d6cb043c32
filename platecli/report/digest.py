"""What a batch keeps of each case: a one-line summary, and its text in one format."""

import zlib
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from sys import intern
from typing import NamedTuple

from platecli.core.names import Code, ExitCode, Verdict
from platecli.core.results import Rating, Renewal, worst_verdict
from platecli.report.text import headline
from platecli.study.batch import Checked

_IN_A_BATCH = {  # in place of a warning whose figures differ from case to case
    Code.SMALL_DENT: 'plate.collapse fails, but a limit on set may pass; try permanent_set = "b/100" in [criteria]'
}
Named = tuple[object, str]  # what tells a zone or a vehicle from the others, and its name


class Digest(NamedTuple):
    label: str
    verdict: Verdict
    utilisation: float | None
    headline: str
    exit_code: ExitCode
    mass: float | None
    overrides: Mapping[str, object]
    warnings: tuple[str, ...]
    rating: Rating | None
    renewal: Renewal | None
    cell: tuple[Named, Named] | None  # its zone and its vehicle
    packed: bytes

    @property
    def text(self) -> str:
        """The case's text. It is kept compressed, so that a large batch stays small."""
        return zlib.decompress(self.packed).decode(errors="surrogatepass") if self.packed else ""


def digests(renderers: Sequence[Callable[[Checked], str]], checked: Checked) -> list[Digest]:
    """The digests of a case, one for each format."""
    task, result, _ = checked
    zone = task.row.label if task.row and task.zone.startswith("row ") else task.zone
    common = Digest(
        label=task.label,
        verdict=result.verdict,
        utilisation=result.utilisation,
        headline=intern(headline(result)),
        exit_code=result.exit_code,
        mass=result.mass,
        overrides=result.overrides,
        warnings=tuple(
            intern(f"{_IN_A_BATCH.get(warning.code, warning.message)} [{warning.code}]") for warning in result.warnings
        ),
        rating=result.rating,
        renewal=result.renewal,
        cell=task.vehicle and ((task.zone, zone), (task.vehicle.place.number, task.vehicle.label)),
        packed=b"",
    )
    texts = (render(checked).encode(errors="surrogatepass") for render in renderers)
    return [common._replace(packed=text and zlib.compress(text, 1)) for text in texts]


def overall(batch: Sequence[Digest]) -> Verdict:
    return worst_verdict(digest.verdict for digest in batch)


def exit_code(batch: Sequence[Digest]) -> ExitCode:
    return max((digest.exit_code for digest in batch), default=ExitCode.UNDECIDED)


def tally(batch: Sequence[Digest]) -> str:
    counts = Counter(digest.verdict for digest in batch)
    parts = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])
    return f"{len(batch)} case{'' if len(batch) == 1 else 's'}: {parts}"


def warnings_of(batch: Sequence[Digest], most: int = 20) -> list[str]:
    """Each warning once, with the cases that it concerns."""
    cases: dict[str, list[str]] = {}
    for digest in batch:
        for warning in digest.warnings:
            cases.setdefault(warning, []).append(digest.label)
    lines = [f"{text} ({labels[0] if len(labels) == 1 else f'{len(labels)} cases'})" for text, labels in cases.items()]
    return lines[:most] + ([f"and {len(lines) - most} more; --details shows them all"] if len(lines) > most else [])
