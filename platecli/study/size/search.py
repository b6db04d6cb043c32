"""Branch and bound over the families. The lightest pass so far is the bound."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from platecli import __version__
from platecli.case.overrides import apply_overrides
from platecli.case.reader import build_case
from platecli.case.source import Source, read_source
from platecli.core.errors import Message
from platecli.core.model import Case
from platecli.core.names import Code, ExitCode, Verdict
from platecli.core.results import exit_code_of
from platecli.study.pool import Pool, Workers
from platecli.study.size.climb import Climb
from platecli.study.size.designs import Family, Space, space_of
from platecli.study.size.trial import Trial, lost_trial, run_trial
from platecli.study.tasks import Task

_WIDEST_ROUND = 64
_GOLDEN = (math.sqrt(5) - 1) / 2


class Sizing(NamedTuple):
    trials: list[Trial]
    nearest: Trial | None  # to passing, if none does
    given_mass: float | None
    notes: list[str]
    errors: list[Message]  # what kept a design from being checked
    units: dict[str, str]  # of each key's bare numbers

    @property
    def best(self) -> Trial | None:
        return min((trial for trial in self.trials if trial.passes), key=_rank, default=None)

    @property
    def shown(self) -> Trial | None:
        """The design that is reported: the lightest that passes, or else the nearest to passing."""
        return self.best or self.nearest

    @property
    def verdict(self) -> Verdict:
        return Verdict.ERROR if self.errors or self.shown is None else self.shown.verdict

    @property
    def exit_code(self) -> ExitCode:
        return exit_code_of(self.verdict, self.errors)

    @property
    def case_text(self) -> str | None:
        note = f"# Sized by platecheck {__version__}{'; the search was incomplete' if self.errors else ''}."
        return self.best and f"{note} Bare numbers are mm, kN and MPa.\n{self.best.text}"


def _rank(trial: Trial) -> tuple[float, float]:
    return round(trial.design.mass, 6), trial.utilisation


def _scattered(families: Sequence[Family]) -> list[Family]:
    """The families by mass from the middle, in golden steps: a good design comes early and bounds the rest."""
    by_mass = sorted(families, key=lambda family: family.other_mass)
    return [by_mass[i] for i in sorted(range(len(by_mass)), key=lambda i: (i - len(by_mass) // 2) * _GOLDEN % 1)]


def _search(source: Source, space: Space, pool: Pool, workers: Workers) -> list[Trial]:
    climbs = [Climb(family, space.ladder) for family in _scattered(space.families)]
    trials: list[Trial] = []
    bound, leader, width = math.inf, None, pool.jobs
    while not pool.stopped and (climbs := [climb for climb in climbs if climb.open(bound)]):
        alone = leader if leader in climbs else climbs[0] if leader is None else None
        chosen = [alone] if alone else climbs[:width]
        work = [(climb, t) for climb in chosen for t in climb.next(bound, space.start, pool.jobs)]
        done = pool.map(partial(run_trial, source), [climb.family.design(t) for climb, t in work], lost_trial)
        width = width if alone else min(2 * width, max(_WIDEST_ROUND, pool.jobs))
        for (climb, _), trial in zip(work, done, strict=True):
            climb.trials.append(trial)
            if trial.passes and trial.design.mass < bound:
                bound, leader, width = trial.design.mass, climb, pool.jobs
        trials += done
        workers.progress(len(trials), len(trials) + len(climbs) + 1)
    return trials


def size(task: Task, ranges: Sequence[tuple[str, str]], workers: Workers, target: float = 1.0) -> Sizing:
    """The lightest design that passes, with no utilisation above the `target`."""
    source = task.source or read_source(task.file)
    case = build_case(source, task.overrides)
    space = space_of(source, case, ranges)
    space = space._replace(families=[family._replace(target=target) for family in space.families])
    source = source._replace(tables=apply_overrides(source.tables, task.overrides)[0])
    with Pool(workers._replace(progress=Workers().progress)) as pool:
        trials = _search(source, space, pool, workers)
        nearest = None if pool.stopped or any(trial.passes for trial in trials) else _nearest(trials)
        if nearest:
            trials += pool.map(partial(run_trial, source, whole=True), [nearest.design], lost_trial)
            nearest = trials[-1] if trials[-1].result.checks else nearest
    lost = [error for trial in trials for error in trial.result.errors if error.code in (Code.UNFINISHED, Code.FAULT)]
    finished = {repr(trial.design): trial for trial in trials if not set(trial.result.errors) & set(lost)}
    mass = case.inputs["plate"]["gross_mass_per_area"]
    sizing = Sizing(list(finished.values()), nearest, mass, [], list(dict.fromkeys(lost)), space.units)
    has_least = any(criteria.min_thickness for criteria in case.all_criteria) or bool(source.tables.get("rules"))
    return sizing._replace(notes=space.notes + _notes(sizing, space, case, has_least=has_least))


def _nearest(trials: Sequence[Trial]) -> Trial | None:
    """The least used of the designs that were checked, and of those that are about equal the lightest."""
    checked = (trial for trial in trials if not trial.result.errors)
    return min(checked, key=lambda trial: (round(max(trial.utilisation, 1), 1), trial.design.mass), default=None)


def _notes(sizing: Sizing, space: Space, case: Case, *, has_least: bool) -> list[str]:
    best, ladder = sizing.best, space.ladder
    lighter = [trial for trial in sizing.trials if best and trial.design.mass < best.design.mass]
    undecided = sum(trial.verdict is not Verdict.FAIL for trial in lighter)
    target = space.families[0].target
    designs = "designs" if undecided > 1 else "design"
    notes = {
        f"a design fails here if a utilisation is above {target:g}": target < 1,
        f"thicknesses of {ladder[0]:g} to {ladder[-1]:g} mm": True,
        "no least thickness is applied; give min_thickness or [[rules]] for one": not has_least,
        "the thinnest of them passes, so a thinner one may too": best and best.design.thickness == ladder[0],
        f"{undecided} lighter {designs} could not be decided, and so did not pass": undecided,
        "a table of traffic is sought from the case's folder, so keep the design there": any(
            load.get("table") for load in case.inputs["loads"]
        ),
        "mass is of plate and stiffeners as built, without girders and welds": not case.deck.has_girders,
        "mass is of plate, stiffeners, girders and pillars as built, without welds": case.deck.has_girders,
    }
    return [note for note, applies in notes.items() if applies]
