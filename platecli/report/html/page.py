"""Filling the templates. Jinja escapes all that they print."""

import hashlib
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache, partial
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined, pass_context
from jinja2.runtime import Context
from markupsafe import Markup, escape

from platecli import __version__
from platecli.core.names import Verdict
from platecli.core.results import Analysis, Check, Cycles, envelope, without_info
from platecli.report import rating, reactions, text
from platecli.report.as_json import input_hash
from platecli.report.digest import Digest, overall, tally, warnings_of
from platecli.report.html import as_given, first_page
from platecli.report.html.equations import typeset
from platecli.report.html.figures import (
    Picture,
    colour_figure,
    cutout_figure,
    fatigue_figures,
    load_figures,
    section_figure,
    utilisation_figure,
)
from platecli.report.html.inputs import input_tables
from platecli.report.matrix import Matrix, allowed, counted, permitted, renewals
from platecli.report.table import IN_BRACKETS, SI_ONLY, probe_cells, spectrum_cells
from platecli.report.text import Screen
from platecli.report.units import SI, Units
from platecli.study.batch import Checked

MOST_CALCULATIONS = 200  # a larger batch gets its summary alone
MOST_DRAWN = 12  # load cases of one case
_ZONES_ON_A_PAGE = 5
_ROWS_OF_A_SUM = 4


class LoadCase(NamedTuple):
    name: str | None
    checks: list[Check]
    analyses: list[Analysis]
    figures: list[Picture]
    coloured: tuple[Check, Picture] | None


@pass_context
def _shown(context: Context, value: object) -> object:
    if not isinstance(value, str) or isinstance(value, Markup):
        return value
    units: Units = context["units"]
    return _as_shown(units, str(value))


@lru_cache(maxsize=4096)
def _as_shown(units: Units, words: str) -> Markup:
    return _verbatim(units.say(words))


def _verbatim(words: str) -> Markup:
    return escape(text.printable(words))


def _by_vehicle(spectrum: Sequence[Cycles]) -> dict[str, list[Cycles]]:
    return {name: [row for row in spectrum if row.vehicle == name] for name in {row.vehicle: 0 for row in spectrum}}


def _most_damaging(spectrum: Sequence[Cycles]) -> list[Cycles]:
    return sorted(spectrum, key=lambda row: (-row.damage, -row.stress_range))[:_ROWS_OF_A_SUM]


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("platecli.report.html"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    of_check = text.utilisation_of, text.bounds_of, text.life_of, text.standing, text.source_of
    of_result = text.headline, text.origin, text.why_unchecked
    of_matrix = allowed, permitted, counted, renewals
    others = text.number, text.ratio, fatigue_figures, probe_cells, spectrum_cells, typeset
    environment.globals |= {helper.__name__: helper for helper in (*of_check, *of_result, *of_matrix, *others)}
    environment.globals |= {"version": __version__, "si_only": SI_ONLY, "rating_lines": rating.sentences}
    environment.globals |= {"renewal_line": rating.renewal, "in_brackets": IN_BRACKETS, "most_damaging": _most_damaging}
    environment.filters |= {"verbatim": _verbatim, "by_vehicle": _by_vehicle}
    return environment


def _load_cases(checked: Checked) -> Iterator[LoadCase]:
    result, case = checked.result, checked.case
    checks = list(result.checks)
    ranked = sorted(checks, key=lambda check: (check.verdict is Verdict.INFO, -(check.utilisation or 0.0)))
    drawn = list(dict.fromkeys(check.load for check in ranked if check.load))[:MOST_DRAWN]
    scenarios = {scenario.name: scenario for scenario in case.scenarios} if case else {}
    for name in dict.fromkeys(check.load for check in checks):
        of_load = [check for check in checks if check.load == name]
        analyses = [analysis for analysis in result.analyses if analysis.load == name and not analysis.spectrum]
        if case and name and name in drawn:
            figures = list(load_figures(case, scenarios[name], of_load, analyses))
            yield LoadCase(name, of_load, analyses, figures, colour_figure(case, of_load))
        else:
            yield LoadCase(name, of_load, analyses, [], None)


def _governing(checked: Checked) -> list[LoadCase]:
    """The rows of the envelope. Only the check that governs the case has the figures of its load."""
    result, case = checked.result, checked.case
    scenarios = {scenario.name: scenario for scenario in case.scenarios} if case else {}
    rows = envelope(result.checks)
    lead = next((check for check in rows if check is result.most_used), None)
    if not (case and lead and lead.load in scenarios):
        return [LoadCase(None, rows, [], [], None)]
    plan = next(load_figures(case, scenarios[lead.load], [lead], []))
    return [LoadCase(None, rows, [], [plan], colour_figure(case, [lead]))]


def of_case(screen: Screen, checked: Checked) -> str:
    if screen.cases > MOST_CALCULATIONS or (screen.has_fleet and not screen.details):
        return ""
    task, result, case = checked
    meta = result.inputs["meta"] if result.inputs else {}
    page = _environment().get_template("case.html")
    units = screen.units._replace(typeset=True).of(result)
    return page.render(
        units=units,
        result=result,
        variant=task.variant if result.row is None else "",
        meta=first_page.other_meta(meta),
        signatures=first_page.signatures(meta),
        sizes=list(first_page.member_sizes(case)) if case else [],
        input_hash=input_hash(result.inputs),
        inputs=list(input_tables(result.inputs or {})) if screen.details else [],
        structure=list(as_given.structure(case, units)) if case else [],
        loads=list(as_given.loads(case, units)) if case else [],
        combinations=list(as_given.combinations(case, units)) if case else [],
        envelope=envelope(result.checks),
        deciding=without_info(result.checks),
        probed=[analysis for analysis in result.analyses if analysis.probes],
        prefix=hashlib.sha256(task.label.encode(errors="replace")).hexdigest()[:8],
        section=section_figure(case, result.checks) if case and not result.errors else None,
        overview=utilisation_figure(case, result.checks) if case else None,
        reactions=reactions.rows(result.reactions, units, every=screen.details),
        reactions_title=reactions.title(units),
        reactions_head=reactions.COLUMNS,
        load_cases=list(_load_cases(checked)) if screen.details else _governing(checked),
        cutout_figure=partial(cutout_figure, case) if case else lambda _: None,
        details=screen.details,
    )


def of_batch(screen: Screen, batch: Sequence[Digest]) -> Iterator[str]:
    page = _environment().get_template("page.html")
    parts = page.generate(
        units=screen.units._replace(typeset=True),
        batch=batch,
        matrices=list(Matrix.of(batch).blocks(_ZONES_ON_A_PAGE)),
        is_rated=screen.is_rated,
        is_plan=screen.has_fleet and not screen.details,
        pages=[Markup(digest.text) for digest in batch if digest.packed],
        most=MOST_CALCULATIONS,
        verdict=overall(batch),
        tally=tally(batch),
        warnings=warnings_of(batch, len(batch) + 20),
    )
    return map(text.defused_markup, parts)


def changes_page(title: str, summary: str, head: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    page = _environment().get_template("changes.html")
    return text.defused_markup(page.render(units=SI, title=title, summary=summary, head=head, rows=rows))
