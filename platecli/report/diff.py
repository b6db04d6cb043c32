"""The changes between two results, in each output format."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from rich.text import Text

from platecli.core.names import Format, Verdict
from platecli.report import as_csv, github, markdown
from platecli.report.as_json import document
from platecli.report.table import new_table, render
from platecli.report.text import Screen, defused_markup, joined, one_line
from platecli.study.diff import Change

_SHOWN = "Case", "Load", "What", "Before", "After", "Note"


class Comparison(NamedTuple):
    old: str  # the files
    new: str
    changes: Sequence[Change]

    @property
    def summary(self) -> str:
        inputs, checks = (sum(change.kind == kind for change in self.changes) for kind in ("input", "check"))
        worse = "a verdict got worse" if any(change.is_worse for change in self.changes) else "no verdict got worse"
        return f"inputs that changed: {inputs}; checks: {checks}; {worse}" if self.changes else "nothing changed"


def _value(value: object, change: Change, verdict: Verdict | None) -> str:
    if change.kind == "check":
        return joined(" ", f"{value:.3f}" if isinstance(value, float | int) else "", verdict) or "-"
    if isinstance(value, float):
        return f"{value:.6g}"
    return "-" if value is None else value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _words(change: Change) -> list[str]:
    what = f"{change.id}, {change.detail}" if change.detail else change.id
    before = _value(change.before, change, change.verdict_before)
    after = _value(change.after, change, change.verdict_after)
    cells = change.case, change.load or "", what, before, after, "WORSE" if change.is_worse else ""
    return [one_line(str(cell)) for cell in cells]


def _sentence(change: Change) -> str:
    _, load, what, before, after, _ = _words(change)
    return f"{what} under {load}: from {before} to {after}" if load else f"{what}: from {before} to {after}"


def _cells(change: Change) -> list[object]:
    return [json.dumps(cell, ensure_ascii=False) if isinstance(cell, list | bool) else cell for cell in change]


def _table(found: Comparison, screen: Screen) -> str:
    first = 0 if len({change.case for change in found.changes}) > 1 else 1
    table = new_table(screen, *_SHOWN[first:])
    for change in found.changes:
        table.add_row(*map(Text, _words(change)[first:]), style="bold red" if change.is_worse else None)
    head = Text(one_line(f"From {found.old} to {found.new}; bare numbers are mm, kN and MPa"), "bold")
    return render([head, *([table] if found.changes else []), Text(f"\n{found.summary}")], screen)


def _junit(found: Comparison) -> str:
    worse = sum(change.is_worse for change in found.changes)
    counts = {"tests": str(max(len(found.changes), 1)), "failures": str(worse), "errors": "0"}
    suites = Element("testsuites", counts, name="platecheck diff")
    suite = SubElement(suites, "testsuite", counts, name=one_line(found.new))
    for change in found.changes:
        case, load, what, *_ = _words(change)
        test = SubElement(suite, "testcase", classname=case, name=f"{what} under {load}" if load else what)
        SubElement(test, "failure" if change.is_worse else "system-out").text = _sentence(change)
    if not found.changes:
        SubElement(suite, "testcase", classname="platecheck", name=found.summary)
    indent(suites)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + defused_markup(tostring(suites, "us-ascii").decode()) + "\n"


def _annotations(found: Comparison) -> Iterator[str]:
    for change in sorted(found.changes, key=lambda change: not change.is_worse):
        yield github.command("error" if change.is_worse else "notice", found.new, 1, change.case, _sentence(change))
    yield f"{found.summary}\n"


def written(found: Comparison, kind: Format, screen: Screen) -> Iterable[str | bytes]:
    rows = list(map(_words, found.changes))
    match kind:
        case Format.JSON:
            changes = [change._asdict() | {"is_worse": change.is_worse} for change in found.changes]
            return [document({"changes": changes})]
        case Format.CSV:
            return map(as_csv.line, [Change._fields, *map(_cells, found.changes)])
        case Format.XLSX:
            from platecli.report.xlsx import workbook

            cells: list[list[object]] = list(map(_cells, found.changes)) or [[found.summary]]
            return [workbook({"Changes": (Change._fields, cells)})]
        case Format.HTML:
            from platecli.report.html.page import changes_page

            return [changes_page(f"From {found.old} to {found.new}", found.summary, _SHOWN, rows)]
        case Format.MARKDOWN:
            return [f"## platecheck diff: {found.summary}\n\n", *(markdown.table(_SHOWN, rows) if rows else ())]
        case Format.JUNIT:
            return [_junit(found)]
        case Format.GITHUB:
            return _annotations(found)
    return [_table(found, screen)]
