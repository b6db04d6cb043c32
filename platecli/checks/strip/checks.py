"""All checks of the strips: of each part of the deck, and then the worst of each."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from platecli.checks.job import Job, Outcome, counted_from, joined, most_used
from platecli.checks.strip import deck, girders
from platecli.checks.strip.parts import PartJob, part_jobs
from platecli.core.errors import Message
from platecli.core.names import CheckId, Code, LimitState
from platecli.core.results import Analysis, Check, Probe


def run(job: Job) -> Outcome:
    parts = list(part_jobs(job))
    outcomes = [_of_part(part) for part in parts]
    outcome = outcomes[0] if len(parts) == 1 else _worst_of(parts, outcomes)
    return outcome._replace(warnings=(*outcome.warnings, *_stray_probes(outcome.analyses[:1])))


def _of_part(part: PartJob) -> Outcome:
    job, levels, _ = part
    if not job.scenario.loads or job.case.summed_with(job.scenario)[0].name != job.scenario.name:
        return Outcome([], [])
    if LimitState.FATIGUE in job.scenario.limit_states and job.case.fatigue:
        from platecli.checks.fatigue import checks as fatigue

        return fatigue.run(job, levels, job.case.fatigue)
    outcome = deck.run(job, levels)
    return joined(outcome, girders.run(job, levels)) if job.deck.girders else outcome


def _worst_of(parts: Sequence[PartJob], outcomes: Sequence[Outcome]) -> Outcome:
    """Every loaded part has the same list of checks. The first analysis gets the probes of all."""
    rivals: dict[tuple[CheckId, int], list[Check]] = defaultdict(list)
    analyses: list[Analysis] = []
    probes: dict[int, Probe] = {}
    for part, outcome in zip(parts, outcomes, strict=True):
        counts: Counter[CheckId] = Counter()
        for check in counted_from(len(analyses), outcome.checks) if outcome.analyses or not analyses else ():
            counts[check.id] += 1
            rivals[check.id, counts[check.id]].append(check)
        probes |= dict(zip(part.probes, outcome.analyses[0].probes if outcome.analyses else (), strict=False))
        analyses += outcome.analyses
    checks = [most_used([one for one in own if one.utilisation is not None] or own) for own in rivals.values()]
    kept = sorted({check.analysis for check in checks if check.analysis is not None})
    checks = [
        check if check.analysis is None else replace(check, analysis=kept.index(check.analysis)) for check in checks
    ]
    shown = [replace(analyses[index], probes=()) for index in kept]
    if shown:
        shown[0] = replace(shown[0], probes=tuple(probes[number] for number in sorted(probes)))
    shown = [girders.with_largest_reactions(analysis, analyses) for analysis in shown]
    return Outcome(checks, shown, tuple(dict.fromkeys(one for outcome in outcomes for one in outcome.warnings)))


def _stray_probes(analyses: Sequence[Analysis]) -> Iterator[Message]:
    for index, probe in enumerate(probe for analysis in analyses for probe in analysis.probes):
        if probe.deflection is None:
            message = f"the probe at y {probe.y:g}, z {probe.z:g} lies in no wall"
            yield Message(Code.OFF_DECK, message, f"probes[{index}]")
