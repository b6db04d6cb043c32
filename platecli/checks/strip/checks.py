"""All checks of the strips and of the deck scale."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from platecli.checks.deck.modelled import modelled
from platecli.checks.evidence import explained_by
from platecli.checks.job import Job, Outcome
from platecli.checks.strip import deck
from platecli.core.errors import Message
from platecli.core.names import Basis, CheckId, Code, LimitState
from platecli.core.results import Analysis
from platecli.placement.arrangement import Arrangement
from platecli.placement.patterns import as_given, loads_on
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
        outcome = outcome.joined(_of_frame(job))
    return outcome._replace(warnings=(*outcome.warnings, *_stray_probes(outcome.analyses[:1])))


def _at_weld_ends(job: Job, of_strips: Outcome) -> Outcome:
    from platecli.checks.joint import peaks

    evidence = list(peaks.evidence(job))
    return Outcome(explained_by(of_strips.analyses[0], evidence) if of_strips.analyses else evidence)


def _of_frame(job: Job) -> Outcome:
    """Of the girders, their joints and the pillars."""
    from platecli.checks.deck import girders, supports
    from platecli.checks.joint import bearing, cutouts, openings
    from platecli.solvers.deck.whole import whole_deck

    whole = whole_deck(job.deck)
    wanted = job.required & job.asked.keys()
    evidence = [*girders.evidence(job, whole), *supports.pillar_evidence(job, whole)]
    values: dict[str, tuple[float, str]] = {
        "modelled_spans": (len(job.deck.spans), ""),
        "deck_freedoms": (whole.model(0).size, ""),
    }
    placements: Arrangement = ()
    if CheckId.GIRDER_TOOTH in wanted:
        (neck, _), (root, loading) = openings.teeth(job, whole)
        edge = None
        if job.deck.cutout:
            placements = loading.placements
            edge = cutouts.most_stressed_edge(
                whole, loads_on(job.deck, as_given(job.scenario), placements, loading.pattern)
            )
            values["cutout_stress"] = max(map(abs, edge.values)), "MPa"
        evidence += (replace(piece, edge=edge) for piece in (neck, root))
    if CheckId.CONNECTION in wanted:
        evidence.append(openings.connection(job, whole))
    if CheckId.GIRDER_BEARING in wanted:
        evidence += bearing.bearings(job, whole)
    if not evidence:
        return Outcome()
    analysis = job.analysis(values, placements)
    return Outcome(explained_by(analysis, evidence), [analysis])


def _stray_probes(analyses: Sequence[Analysis]) -> Iterator[Message]:
    for index, probe in enumerate(probe for analysis in analyses for probe in analysis.probes):
        if probe.deflection is None:
            message = f"the probe at y {probe.y:g}, z {probe.z:g} lies in no wall"
            yield Message(Code.OFF_DECK, message, f"probes[{index}]")
