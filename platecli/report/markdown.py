"""Results as GitHub-flavoured Markdown, for a job summary or a pull request."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from platecli.core.names import Verdict
from platecli.core.results import CaseResult, Check, envelope
from platecli.report import reactions
from platecli.report.digest import Digest, overall, tally, warnings_of
from platecli.report.matrix import permitted
from platecli.report.rating import renewal, sentences
from platecli.report.text import (
    Screen,
    error_lines,
    has_several_loads,
    joined,
    life_of,
    of_interest,
    one_line,
    ratio,
    source_of,
    utilisation_of,
    warning_lines,
    why_unchecked,
)
from platecli.report.units import SI
from platecli.study.batch import Checked

MOST_BYTES = 1_000_000  # GitHub takes 1 MiB
_CUT = "\nThe rest is left out, to keep this summary under 1 MiB. Save the JSON or the CSV for all of it.\n"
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


def _row(say: Callable[[str], str], check: Check) -> list[str]:
    where = [check.id, check.load or "", joined(", ", check.location, life_of(check))]
    ratio = " = " + " / ".join(term.amount for term in check.ratio) if check.ratio else ""
    sizes = [SI.amount(check.demand, check.unit), SI.amount(check.capacity, check.unit), utilisation_of(check) + ratio]
    note = f" ({check.reason})" if check.reason and check.verdict is Verdict.INFO else ""
    return [*map(say, where + sizes), check.verdict, say(source_of(check) + note)]


def of_case(screen: Screen, checked: Checked) -> str:
    """A case's section. In a batch, a case that passes has none, unless the details are asked for."""
    result = checked.result
    if screen.cases > 1 and result.verdict is Verdict.PASS and not screen.details:
        return ""
    name = f"{result.title} ({checked.task.label})" if result.title else checked.task.label
    head = f"\n### {result.verdict.upper()}: {escaped(name)}\n"
    if result.errors and not result.is_partial:
        return head + _listed("Errors", error_lines(result))
    columns = ("Check", "Load", "Where", "Demand", "Capacity", "Utilisation", "Verdict", "Source")
    checks = result.checks if screen.details else of_interest(result.checks)
    if not screen.details and has_several_loads(checks):
        checks = envelope(checks)
    say = screen.units.of(result).say
    lists = {
        "Rating": list(map(say, sentences(result.rating) if result.rating else ())),
        "Renewal": [renewal(result.renewal, screen.units)] if result.renewal else [],
        "Errors": error_lines(result),
        "Why it is unchecked": list(map(say, why_unchecked(result))),
        "Warnings": list(map(say, warning_lines(result))),
        "Assumptions": list(map(say, result.assumptions)),
        "Out of scope": [", ".join(result.out_of_scope)],
    }
    of_checks = table(columns, (_row(say, check) for check in checks), (3, 4, 5))
    return "".join([head, "\n", *of_checks, *_reactions(screen, result), *map(_listed, lists, lists.values())])


def _reactions(screen: Screen, result: CaseResult) -> Iterator[str]:
    if result.reactions:
        yield f"\n**{escaped(reactions.title(screen.units))}**\n\n"
        rows = reactions.rows(result.reactions, screen.units, every=screen.details)
        yield from table(reactions.COLUMNS, rows, range(1, 5))


def of_batch(screen: Screen, batch: Sequence[Digest]) -> Iterator[str]:
    """What would take it past GitHub's limit for a summary is left out, and the worst cases then come first."""
    parts = list(_within_limit(_parts(screen, batch)))
    if parts[-1] is _CUT:
        worst = sorted(batch, key=lambda digest: (digest.verdict is Verdict.PASS, -(digest.utilisation or math.inf)))
        parts = list(_within_limit(_parts(screen, worst)))
    yield from parts


def _within_limit(parts: Iterable[str]) -> Iterator[str]:
    size = 0
    for part in parts:
        size += len(part.encode(errors="backslashreplace"))
        yield part if size <= MOST_BYTES else _CUT
        if size > MOST_BYTES:
            return


def _parts(screen: Screen, batch: Sequence[Digest]) -> Iterator[str]:
    yield f"## platecheck: {overall(batch).upper()} ({tally(batch)})\n\n"
    units = screen.units
    head = ["Verdict", "Utilisation", units._replace(typeset=True).name("kg/m2"), "Case", "Governed by"]
    if screen.is_rated:
        head.append("Rating")

    def row(digest: Digest) -> list[str]:
        mass = units.number(digest.mass, "kg/m2")
        cells = [digest.verdict, ratio(digest.utilisation), mass, digest.label, digest.headline]
        return [*cells, permitted(digest, units)] if screen.is_rated else cells

    yield from table(head, map(row, batch), (1, 2))
    yield _listed("Warnings", warnings_of(batch) if screen.cases > 1 else ())
    yield from (digest.text for digest in batch)
