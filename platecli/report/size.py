"""The outcome of sizing, as text or JSON."""

from collections.abc import Iterator

from rich.console import RenderableType
from rich.text import Text

from platecli.core.names import Verdict
from platecli.core.results import CaseResult
from platecli.report.as_json import case_fields, document
from platecli.report.table import case_text, listed, new_table, render, verdict_text
from platecli.report.text import Screen, headline, one_line, ratio, setting_text, utilisation_of
from platecli.report.units import Units
from platecli.study.size.search import Sizing
from platecli.study.size.trial import Trial

_MOST_ROWS = 12


def _facts(trial: Trial) -> dict[str, object]:
    result = trial.result
    return {
        "design": trial.design.overrides,
        "mass_per_area": trial.design.mass,
        "verdict": trial.verdict,
        "utilisation": result.utilisation,
        "governing": result.governing and result.governing.id,
    }


def sizing_json(sizing: Sizing) -> str:
    """The result of `run` for the design, with one more key."""
    size = {
        "lightest": sizing.best and _facts(sizing.best),
        "given_mass_per_area": sizing.given_mass,
        "complete": not sizing.errors,
        "trials": [_facts(trial) for trial in sizing.trials],
        "notes": sizing.notes,
        "errors": sizing.errors,
    }
    cases = [case_fields(sizing.shown.result)] if sizing.shown else []
    return document({"verdict": sizing.verdict, "size": size, "cases": cases})


def sizing_text(sizing: Sizing, screen: Screen) -> str:
    checks = case_text(sizing.shown.result, screen) if sizing.shown else ""
    return checks + render(_parts(sizing, screen), screen)


def _settings(sizing: Sizing, trial: Trial, units: Units) -> dict[str, str]:
    return {key: setting_text(value, sizing.units[key], units) for key, value in trial.design.overrides.items()}


def _design(sizing: Sizing, trial: Trial, units: Units) -> str:
    return ", ".join(f"{one_line(key)} = {value}" for key, value in _settings(sizing, trial, units).items())


def _nearby(sizing: Sizing) -> list[Trial]:
    """Other plates with the answer's stiffeners, and other designs that pass; the nearest in mass."""
    shown = sizing.shown
    rivals = [trial for trial in sizing.trials if not shown or trial.passes or trial.design.keys == shown.design.keys]
    near = sorted(rivals, key=lambda trial: abs(trial.design.mass - (shown or trial).design.mass))
    return sorted(near[:_MOST_ROWS], key=lambda trial: trial.design.mass)


def _parts(sizing: Sizing, screen: Screen) -> Iterator[RenderableType]:
    units = screen.units
    if rows := _nearby(sizing):
        count = f" ({len(rows)} of {len(sizing.trials)})" if len(sizing.trials) > len(rows) else ""
        yield Text(f"\nDesigns tried{count}", "bold")
        keys = [key.replace(".", "\n", 1).replace("_girders", "\ngirders") for key in rows[0].design.overrides]
        heads = [*keys, units.name("kg/m2"), "Util.", "Verdict", "Governed by"]
        table = new_table(screen, *heads, right=range(len(keys) + 2))
        for row in rows:
            result, style = row.result, "bold" if row is sizing.best else None
            settings = _settings(sizing, row, units).values()
            used = utilisation_of(result.most_used) if row.passes else ratio(row.utilisation or None)
            cells = [*settings, units.number(row.design.mass, "kg/m2"), used]
            why = Text(_governed_by(result))
            table.add_row(*(Text(one_line(cell)) for cell in cells), verdict_text(row.verdict), why, style=style)
        yield table
    yield from listed("Notes", sizing.notes)
    yield from listed("The search is incomplete", [error.message for error in sizing.errors], "bold red")
    yield Text.assemble("\n", verdict_text(sizing.verdict), "  ", _conclusion(sizing, units))


def _governed_by(result: CaseResult) -> str:
    """The check, with its detail if it is of fatigue."""
    check = result.governing
    if check is None or result.verdict not in (Verdict.PASS, Verdict.FAIL):
        return one_line(headline(result))
    return f"{check.id}, {check.place.detail}" if check.place and check.place.detail else check.id


def _conclusion(sizing: Sizing, units: Units) -> str:
    if (best := sizing.best) is not None:
        given = sizing.given_mass
        change = f" ({best.design.mass / given - 1:+.0%} on the case as given)" if given else ""
        return (
            f"lightest{' so far' if sizing.errors else ''}: {_design(sizing, best, units)}"
            f"\n      {units.number(best.design.mass, 'kg/m2')} {units.name('kg/m2')}{change}"
            f"\n      utilisation {utilisation_of(best.result.most_used)},"
            f" governed by {one_line(headline(best.result))}"
        )
    if sizing.errors or sizing.nearest is None:
        return "no passing design was found before the search stopped"
    return (
        f"nothing passes. The nearest is {_design(sizing, sizing.nearest, units)}"
        f"\n      {one_line(headline(sizing.nearest.result))}"
        "\n      widen the search with --thickness, --profile, --spacing or --vary"
    )
