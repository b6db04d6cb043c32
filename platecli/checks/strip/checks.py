"""All checks of the strips: of each part of the deck, and then the worst of each."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from platecli.checks.evidence import rows_of
from platecli.checks.job import Job, Outcome
from platecli.checks.strip import deck, girders
from platecli.checks.strip.parts import PartJob, part_jobs
from platecli.core.errors import Message
from platecli.core.names import Code, LimitState
from platecli.core.results import Analysis, Probe


def run(job: Job) -> Outcome:
    parts = list(part_jobs(job))
    outcomes = [_of_part(part) for part in parts]
    outcome = outcomes[0] if len(parts) == 1 else _of_all(parts, outcomes)
    return outcome._replace(warnings=(*outcome.warnings, *_stray_probes(outcome.analyses[:1])))


def _of_part(part: PartJob) -> Outcome:
    job, levels, _ = part
    if not job.scenario.loads or job.case.summed_with(job.scenario)[0].name != job.scenario.name:
        return Outcome()
    if LimitState.FATIGUE in job.scenario.limit_states and job.case.fatigue:
        from platecli.checks.fatigue import checks as fatigue

        return fatigue.run(job, levels, job.case.fatigue)
    outcome = deck.run(job, levels)
    return outcome.joined(girders.run(job, levels)) if job.deck.girders else outcome


def _of_all(parts: Sequence[PartJob], outcomes: Sequence[Outcome]) -> Outcome:
    """The evidence of every part that a load reaches. The analysis that is shown first gets the probes of all."""
    loaded = [outcome for outcome in outcomes if outcome.analyses] or outcomes[:1]
    rows = rows_of(piece for outcome in loaded for piece in outcome.evidence)
    probes: dict[int, Probe] = {}
    for part, outcome in zip(parts, outcomes, strict=True):
        probes |= dict(zip(part.probes, outcome.analyses[0].probes if outcome.analyses else (), strict=False))
    every = [analysis for outcome in loaded for analysis in outcome.analyses]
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
