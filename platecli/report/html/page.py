"""Filling the templates. Jinja escapes all that they print."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from platecli import __version__
from platecli.core.names import Verdict
from platecli.core.results import Analysis, Check
from platecli.report import text
from platecli.report.as_json import input_hash
from platecli.report.digest import Digest, overall, tally, warnings_of
from platecli.report.html.figures import Picture, fatigue_figures, load_figures, section_figure
from platecli.report.html.inputs import input_tables
from platecli.report.table import SPECTRUM_COLUMNS
from platecli.report.text import Screen
from platecli.study.batch import Checked

MOST_CALCULATIONS = 200  # a larger batch gets its summary alone
MOST_DRAWN = 12  # load cases of one case


class LoadCase(NamedTuple):
    name: str | None
    checks: list[Check]
    analyses: list[Analysis]
    figures: list[Picture]


def _shown(value: object) -> object:
    return text.printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("platecli.report.html"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    helpers = (
        text.number,
        text.quantity,
        text.ratio,
        text.utilisation_of,
        text.bounds_of,
        text.life_of,
        fatigue_figures,
        text.standing,
        text.source_of,
        text.headline,
        text.origin,
    )
    environment.globals |= {helper.__name__: helper for helper in helpers} | {
        "version": __version__,
        "spectrum_columns": SPECTRUM_COLUMNS,
    }
    return environment


def _load_cases(screen: Screen, checked: Checked) -> Iterator[LoadCase]:
    result, case = checked.result, checked.case
    checks = list(result.checks) if screen.details else text.of_interest(result.checks)
    ranked = sorted(checks, key=lambda check: (check.verdict is Verdict.INFO, -(check.utilisation or 0.0)))
    drawn = list(dict.fromkeys(check.load for check in ranked if check.load))[:MOST_DRAWN]
    scenarios = {scenario.name: scenario for scenario in case.scenarios} if case else {}
    for name in dict.fromkeys(check.load for check in checks):
        own = [check for check in checks if check.load == name]
        analyses = [analysis for analysis in result.analyses if analysis.load == name]
        figures = list(load_figures(case, scenarios[name], own, analyses)) if case and name and name in drawn else []
        yield LoadCase(name, own, analyses, figures)


def one(screen: Screen, checked: Checked) -> str:
    if screen.cases > MOST_CALCULATIONS:
        return ""
    result = checked.result
    return (
        _environment()
        .get_template("case.html")
        .render(
            result=result,
            variant=checked.task.variant if result.row is None else "",
            input_hash=input_hash(result.inputs),
            inputs=list(input_tables(result.inputs or {})),
            deciding=[check for check in result.checks if check.verdict is not Verdict.INFO],
            section=section_figure(checked.case, result.checks) if checked.case and not result.errors else None,
            load_cases=list(_load_cases(screen, checked)),
            details=screen.details,
        )
    )


def whole(_: Screen, batch: Sequence[Digest]) -> Iterator[str]:
    summary = {"verdict": overall(batch), "tally": tally(batch), "warnings": warnings_of(batch, len(batch) + 20)}
    pages = [Markup(digest.text) for digest in batch if digest.text]
    return (
        _environment().get_template("page.html").generate(batch=batch, pages=pages, most=MOST_CALCULATIONS, **summary)
    )
