"""JUnit XML: a suite for each case, a test for each deciding check. What is unchecked is an error, never skipped."""

from collections import Counter
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from platecli.core.names import CheckId, Verdict
from platecli.core.results import BY_RULES, CaseResult, Check, without_info
from platecli.report import rating
from platecli.report.digest import Digest
from platecli.report.text import Screen, defused_markup, finding, headline, joined, one_line, printable
from platecli.study.batch import Checked

_TAGS = {Verdict.FAIL: "failure", Verdict.UNCHECKED: "error", Verdict.ERROR: "error"}
_OF_THE_CASE = (CheckId.FATIGUE, CheckId.DETAILING, *BY_RULES)  # the case names their places
_COUNTED = {"tests": "testcase", "failures": "failure", "errors": "error"}


def _name(check: Check) -> str:
    """A test's name, without anything that moves with the design, so that a test keeps its history."""
    place = ((check.place and check.place.detail) or check.location) if check.id in _OF_THE_CASE else None
    name = f"{check.id} under {check.load}" if check.load else str(check.id)
    return f"{name}, {place}" if place else name


def _tests(result: CaseResult) -> Iterator[tuple[str, Verdict, str, str]]:
    """Name, verdict, message and detail."""
    for error in result.errors:
        yield f"{error.key or 'case'} [{error.code}]", Verdict.ERROR, error.located(result.file), ""
    deciding = without_info(result.checks)
    seen: Counter[str] = Counter()
    for check in deciding:
        name = _name(check)
        seen[name] += 1
        message = joined("; ", check.location, finding(check))
        yield f"{name} ({seen[name]})" if seen[name] > 1 else name, check.verdict, message, check.working or ""
    if not (deciding or result.errors):
        yield "case", Verdict.UNCHECKED, headline(result), ""


def of_case(_: Screen, checked: Checked) -> str:
    result, label = checked.result, one_line(checked.task.label)
    suite = Element("testsuite", name=label, file=one_line(result.file))
    properties = SubElement(suite, "properties")
    classname = "platecheck." + label.replace(".toml", "").replace(".", "_")  # Jenkins splits it at the last dot
    rated = [("rating", "; ".join(rating.sentences(result.rating)))] if result.rating else []
    for name, value in (("title", result.title or ""), ("verdict", result.verdict), *rated):
        SubElement(properties, "property", name=name, value=one_line(value))
    for name, verdict, message, detail in _tests(result):
        test = SubElement(suite, "testcase", classname=classname, name=one_line(name))
        attributes = {"type": str(verdict), "message": one_line(message)} if verdict in _TAGS else {}
        SubElement(test, _TAGS.get(verdict, "system-out"), attributes).text = printable(f"{message}\n{detail}").strip()
    if result.warnings:
        warnings = (one_line(f"warning: {warning.located(result.file)}") for warning in result.warnings)
        SubElement(suite, "system-err").text = "\n".join(warnings)
    suite.attrib |= {name: str(len(suite.findall(f".//{tag}"))) for name, tag in _COUNTED.items()}
    indent(suite, level=1)
    return defused_markup(f"  {tostring(suite, encoding='us-ascii').decode()}\n")


def of_batch(_: Screen, batch: Sequence[Digest]) -> Iterator[str]:
    totals = {name: sum(digest.text.count(f"<{tag} ") for digest in batch) for name, tag in _COUNTED.items()}
    counts = " ".join(f'{name}="{total}"' for name, total in totals.items())
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="platecheck" {counts}>\n'
    yield from (digest.text for digest in batch)
    yield "</testsuites>\n"
