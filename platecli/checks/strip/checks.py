"""All checks of the strips and of the deck scale."""

from collections.abc import Iterator, Sequence

from platecli.checks.deck.modelled import modelled
from platecli.checks.evidence import explained_by
from platecli.checks.job import Job, Outcome
from platecli.checks.strip import deck
from platecli.core.errors import Message
from platecli.core.names import Code, LimitState
from platecli.core.results import Analysis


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
    if job.deck.has_girders:
        outcome = outcome.joined(_of_frame(job))
    return outcome._replace(warnings=(*outcome.warnings, *_stray_probes(outcome.analyses[:1])))


def _of_frame(job: Job) -> Outcome:
    """Of the girders and the pillars."""
    from platecli.checks.deck import girders, supports
    from platecli.solvers.deck.whole import whole_deck

    whole = whole_deck(job.deck)
    evidence = [*girders.evidence(job, whole), *supports.pillar_evidence(job, whole)]
    if not evidence:
        return Outcome()
    values = {"modelled_spans": (len(job.deck.spans), ""), "deck_freedoms": (whole.model(0).size, "")}
    analysis = job.analysis(values)
    return Outcome(explained_by(analysis, evidence), [analysis])


def _stray_probes(analyses: Sequence[Analysis]) -> Iterator[Message]:
    for index, probe in enumerate(probe for analysis in analyses for probe in analysis.probes):
        if probe.deflection is None:
            message = f"the probe at y {probe.y:g}, z {probe.z:g} lies in no wall"
            yield Message(Code.OFF_DECK, message, f"probes[{index}]")
