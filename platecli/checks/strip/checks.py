"""All checks of the strips and of the deck scale."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from platecli.checks.deck.modelled import modelled
from platecli.checks.evidence import explained_by
from platecli.checks.job import Job, Outcome
from platecli.checks.strip import deck
from platecli.checks.strip.magnified import BENDS_GIRDERS, frame_instability
from platecli.core.errors import Message
from platecli.core.names import Basis, Code, LimitState
from platecli.core.results import Analysis
from platecli.solvers.plate.large_deflection import magnification
from platecli.solvers.strip.levels import joint_radius


def run(job: Job) -> Outcome:
    together = job.case.summed_with(job.scenario)
    if together[0].name != job.scenario.name:
        return Outcome()
    job = modelled(job)
    if not any(scenario.loads for scenario in job.case.summed_with(job.scenario)):
        return Outcome()
    if LimitState.FATIGUE in job.scenario.limit_states and job.case.fatigue:
        from platecli.checks.fatigue import checks as fatigue

        return fatigue.run(job, job.case.fatigue)
    outcome = deck.run(job)
    if job.deck.stiffener and joint_radius(job.deck) and job.case.criteria.basis is Basis.ELASTIC:
        outcome = outcome.joined(_at_weld_ends(job, outcome))
    if job.deck.has_girders:
        from platecli.checks.deck import frame

        outcome = outcome.joined(frame.run(job))
    return outcome._replace(warnings=(*outcome.warnings, *_stray_probes(outcome.analyses[:1])))


def _at_weld_ends(job: Job, of_strips: Outcome) -> Outcome:
    from platecli.checks.joint import peaks

    gain = magnification(frame_instability(job))
    evidence = [
        replace(piece, bounds=piece.bounds.up_to(piece.bounds.upper * gain, BENDS_GIRDERS))
        for piece in peaks.evidence(job)
    ]
    return Outcome(explained_by(of_strips.analyses[0], evidence) if of_strips.analyses else evidence)


def _stray_probes(analyses: Sequence[Analysis]) -> Iterator[Message]:
    for index, probe in enumerate(probe for analysis in analyses for probe in analysis.probes):
        if probe.deflection is None:
            message = f"the probe at y {probe.y:g}, z {probe.z:g} lies in no wall"
            yield Message(Code.OFF_DECK, message, f"probes[{index}]")
