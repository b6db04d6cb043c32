"""All checks of the strips: of each part of the deck, and then the worst of each."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from platecli.checks.evidence import rows_of
from platecli.checks.job import NOTHING_LOADED, Job, Outcome
from platecli.checks.strip import deck, girders, global_buckling
from platecli.checks.strip.parts import PartJob, part_jobs
from platecli.core.errors import Message
from platecli.core.names import Code, LimitState
from platecli.core.results import Analysis, Probe
from platecli.solvers.strip.levels import StripLevels


def run(job: Job) -> Outcome:
    """The global stress acts on every span, also on those that no load reaches."""
    parts = list(part_jobs(job))
    outcomes = [_of_part(part) for part in parts]
    outcome = outcomes[0]
    if job.deck.length > parts[0].job.deck.length and not job.deck.continuous:
        whole = StripLevels.of(job.deck, job.case.scenarios)
        outcome = _of_all(parts, outcomes).joined(global_buckling.without_loads(job, whole))
    return outcome._replace(warnings=(*outcome.warnings, *_stray_probes(outcome.analyses[:1])))


def _of_part(part: PartJob) -> Outcome:
    job, levels, _ = part
    together = job.case.summed_with(job.scenario)
    if not any(scenario.loads for scenario in together) or together[0].name != job.scenario.name:
        return Outcome()
    if LimitState.FATIGUE in job.scenario.limit_states and job.case.fatigue:
        from platecli.checks.fatigue import checks as fatigue

        return fatigue.run(job, levels, job.case.fatigue)
    outcome = deck.run(job, levels)
    return outcome.joined(girders.run(job, levels)) if job.deck.girders else outcome


def _of_all(parts: Sequence[PartJob], outcomes: Sequence[Outcome]) -> Outcome:
    """The evidence of every part that a load reaches. The analysis that is shown first gets the probes of all."""
    evidence = [piece for outcome in outcomes for piece in outcome.evidence]
    rows = rows_of([piece for piece in evidence if piece.topic != NOTHING_LOADED] or evidence)
    probes: dict[int, Probe] = {}
    for part, outcome in zip(parts, outcomes, strict=True):
        probes |= dict(zip(part.probes, outcome.analyses[0].probes if outcome.analyses else (), strict=False))
    every = [analysis for outcome in outcomes for analysis in outcome.analyses]
    shown: dict[int, Analysis] = {}
    for analysis in (analysis for analysis in every if any(row.analysis is analysis for row in rows)):
        all_probes = () if shown else tuple(probes[number] for number in sorted(probes))
        shown[id(analysis)] = replace(girders.with_largest_reactions(analysis, every), probes=all_probes)
    rows = [replace(row, analysis=shown.get(id(row.analysis))) for row in rows]
    warnings = dict.fromkeys(warning for outcome in outcomes for warning in outcome.warnings)
    return Outcome(rows, list(shown.values()), tuple(warnings))


def _stray_probes(analyses: Sequence[Analysis]) -> Iterator[Message]:
    for index, probe in enumerate(probe for analysis in analyses for probe in analysis.probes):
        if probe.deflection is None:
            message = f"the probe at y {probe.y:g}, z {probe.z:g} lies in no wall"
            yield Message(Code.OFF_DECK, message, f"probes[{index}]")
