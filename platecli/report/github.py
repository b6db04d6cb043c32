"""GitHub Actions annotations, at the line of the case file or table that an engineer would change."""

import json
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from platecli.case.locate import key_lines, line_of
from platecli.core.errors import Message
from platecli.core.names import CheckId, MemberKind, Verdict
from platecli.core.results import Check
from platecli.report.digest import Digest, overall, tally
from platecli.report.rating import sentences
from platecli.report.text import Screen, finding, headline, joined, printable, subject
from platecli.study.batch import Checked

_KEYS = {
    "plate": "plate.thickness",
    "stiffener": "stiffeners.profile",
    "girder": "girders.profile",
    "bottom": "stiffeners.bottom_thickness",
    CheckId.DEFLECTION: "criteria.deflection",
    CheckId.RULE_THICKNESS: "plate.thickness",
    CheckId.RULE_MODULUS: "stiffeners.profile",
    CheckId.FATIGUE: "fatigue.details",
}
_RANKS = {Verdict.FAIL: 0, Verdict.ERROR: 1, Verdict.UNCHECKED: 2}
_IN_DATA = str.maketrans({"%": "%25", "\n": "%0A"})
_IN_PROPERTY = _IN_DATA | str.maketrans({":": "%3A", ",": "%2C"})


def _relative(file: str) -> str:
    """GitHub finds a file by its path in the checkout."""
    path = Path(os.path.realpath(Path(file).parent), Path(file).name)
    workspace = os.path.realpath(os.environ.get("GITHUB_WORKSPACE") or Path.cwd())
    return (path.relative_to(workspace) if path.is_relative_to(workspace) else Path(file)).as_posix()


def command(level: str, file: str, line: int | None, title: str, text: str) -> str:
    properties = {"file": _relative(file), "line": str(line or 1), "title": title}
    listed = ",".join(f"{name}={printable(value).translate(_IN_PROPERTY)}" for name, value in properties.items())
    return f"::{level} {listed}::{printable(text).translate(_IN_DATA)}\n"


def _key(check: Check) -> str:
    if check.id in (CheckId.BUCKLING, CheckId.DETAILING):
        member = check.place.member if check.place else MemberKind.PLATE
        return "stiffeners.thickness" if member is MemberKind.STIFFENER else _KEYS.get(member, "plate.thickness")
    return _KEYS.get(check.id) or _KEYS.get(check.id.partition(".")[0], "plate")


def of_case(_: Screen, checked: Checked) -> str:
    task, result = checked.task, checked.result
    title = joined(": ", result.title or Path(result.file).stem, task.variant, result.vehicle)

    def message(level: str, note: Message) -> str:
        text = joined(": ", note.key, f"{note.message} [{note.code}]")
        return command(level, note.file or result.file, note.line, title, text)

    def problem(key: str, text: str) -> str:
        line = result.row.line if result.row else line_of(key_lines(task.source.text if task.source else ""), key)
        return command("error", result.row.file if result.row else result.file, line, title, text)

    checks = [check for check in result.checks if check.verdict in (Verdict.FAIL, Verdict.UNCHECKED)]
    lines = [(_RANKS[Verdict.ERROR], 0.0, message("error", error)) for error in result.errors]
    for check in checks:
        text = problem(_key(check), f"{check.verdict.upper()} {subject(check)}: {finding(check)}")
        lines.append((_RANKS[check.verdict], -(check.utilisation or 0.0), text))
    if not lines and result.verdict is not Verdict.PASS:
        lines = [(_RANKS[result.verdict], 0.0, problem("", headline(result)))]
    lines += [(len(_RANKS), 0.0, message("warning", warning)) for warning in result.warnings]
    if result.rating:
        text = command("notice", result.file, 1, title, "; ".join(sentences(result.rating)))
        lines.append((len(_RANKS) + 1, 0.0, text))
    return json.dumps(lines)


def of_batch(_: Screen, batch: Sequence[Digest]) -> Iterator[str]:
    """GitHub shows only ten errors of a step. So the worst come first, and a pass gets none."""
    lines = sorted((line for digest in batch for line in json.loads(digest.text)), key=lambda line: line[:2])
    yield from dict.fromkeys(text for *_, text in lines)
    yield f"{overall(batch).upper()}  {tally(batch)}\n"
