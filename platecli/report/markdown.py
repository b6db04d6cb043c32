"""Results as GitHub-flavoured Markdown, for a job summary or a pull request."""

import re
from collections.abc import Iterable, Iterator, Sequence

from platecli.core.names import Verdict
from platecli.core.results import Check
from platecli.report.digest import Digest, overall, tally, warnings_of
from platecli.report.text import (
    Screen,
    life_of,
    number,
    of_interest,
    one_line,
    quantity,
    ratio,
    source_of,
    utilisation_of,
)
from platecli.study.batch import Checked

# Markup, and what GitHub turns into links, mentions, emoji or a workflow command.
_ACTIVE = re.compile(r"[\\`*\[\]|~$#@!]|:(?=\S)|(?<=www)\.|(?<![^\W_])_|_(?![^\W_])|^[-+](?![\d.])")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def escaped(text: str) -> str:
    plain = _ACTIVE.sub(r"\\\g<0>", one_line(text).strip()).translate(_ENTITIES)
    return re.sub(r"^(\d+)([.)])(?=\s|$)", r"\1\\\2", plain)


def table(head: Sequence[str], rows: Iterable[Sequence[str]], right: Sequence[int] = ()) -> Iterator[str]:
    """A verdict that is not a pass stands out."""

    def cell(text: str) -> str:
        if isinstance(text, Verdict) and text is not Verdict.INFO:
            return text.upper() if text is Verdict.PASS else f"**{text.upper()}**"
        return escaped(text)

    yield f"| {' | '.join(map(cell, head))} |\n"
    yield "|" + "".join("---:|" if index in right else "---|" for index in range(len(head))) + "\n"
    yield from (f"| {' | '.join(map(cell, row))} |\n" for row in rows)


def _listed(title: str, items: Iterable[str]) -> str:
    lines = "".join(f"- {escaped(item)}\n" for item in items)
    return f"\n**{title}**\n\n{lines}" if lines else ""


def _row(check: Check) -> list[str]:
    where = [check.id, check.load or "", ", ".join(filter(None, (check.location, life_of(check))))]
    sizes = [quantity(check.demand, check.unit), quantity(check.capacity, check.unit), utilisation_of(check)]
    return [*where, *sizes, check.verdict, source_of(check) + f" ({check.reason})" * bool(check.reason)]


def one(screen: Screen, checked: Checked) -> str:
    """In a batch, only the cases that do not pass, unless the details are asked for."""
    result = checked.result
    if screen.cases > 1 and result.verdict is Verdict.PASS and not screen.details:
        return ""
    name = f"{result.title} ({checked.task.label})" if result.title else checked.task.label
    head = f"\n### {result.verdict.upper()}: {escaped(name)}\n"
    if result.errors and not result.is_partial:
        return head + _listed("Errors", (error.located(result.file) for error in result.errors))
    columns = ("Check", "Load", "Where", "Demand", "Capacity", "Utilisation", "Verdict", "Source")
    checks = result.checks if screen.details else of_interest(result.checks)
    lists = {
        "Errors": [error.located(result.file) for error in result.errors],
        "Warnings": [f"{warning.message} [{warning.code}]" for warning in result.warnings],
        "Assumptions": result.assumptions,
        "Out of scope": [", ".join(result.out_of_scope)],
    }
    return "".join([head, "\n", *table(columns, map(_row, checks), (3, 4, 5)), *map(_listed, lists, lists.values())])


def whole(screen: Screen, batch: Sequence[Digest]) -> Iterator[str]:
    yield f"## platecheck: {overall(batch).upper()} ({tally(batch)})\n\n"
    rows = (
        (digest.verdict, ratio(digest.utilisation), number(digest.mass), digest.label, digest.headline)
        for digest in batch
    )
    yield from table(("Verdict", "Utilisation", "kg/m²", "Case", "Governed by"), rows, (1, 2))
    yield _listed("Warnings", warnings_of(batch) if screen.cases > 1 else ())
    yield from (digest.text for digest in batch)
