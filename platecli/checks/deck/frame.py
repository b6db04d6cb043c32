"""All checks of the frame: its girders, their joints, and the pillars."""

from dataclasses import replace

from platecli.checks.deck import girders, supports
from platecli.checks.evidence import Evidence, explained_by
from platecli.checks.job import Job, Outcome, Values
from platecli.checks.joint import bearing, cutouts, openings
from platecli.core.names import CheckId
from platecli.placement.arrangement import Arrangement
from platecli.placement.patterns import as_given, loads_on
from platecli.solvers.deck.whole import WholeDeck, whole_deck


def run(job: Job) -> Outcome:
    whole = whole_deck(job.deck).compressed(job.stress)
    wanted = job.required & job.asked.keys()
    teeth, of_cutouts, placements = _teeth(job, whole) if CheckId.GIRDER_TOOTH in wanted else ([], {}, ())
    evidence = [*girders.evidence(job, whole), *supports.pillar_evidence(job, whole), *teeth]
    if CheckId.CONNECTION in wanted:
        evidence.append(openings.connection(job, whole))
    if CheckId.GIRDER_BEARING in wanted:
        evidence += bearing.bearings(job, whole)
    if not evidence:
        return Outcome()
    values = {"modelled_spans": (len(job.deck.spans), ""), "deck_freedoms": (whole.model(0).size, ""), **of_cutouts}
    analysis = job.analysis(values, placements)
    return Outcome(explained_by(analysis, evidence), [analysis])


def _teeth(job: Job, whole: WholeDeck) -> tuple[list[Evidence], Values, Arrangement]:
    """Their evidence; and the stress in any cut-outs, with the vehicles where they are worst for the teeth's roots."""
    (neck, _), (root, (placements, pattern, _)) = openings.teeth(job, whole)
    if not job.deck.cutout:
        return [neck, root], {}, ()
    patches = loads_on(job.deck, as_given(job.scenario), placements, pattern)
    edge = cutouts.most_stressed_edge(whole_deck(job.deck), patches)
    values = {"cutout_stress": (max(map(abs, edge.values)), "MPa")}
    return [replace(piece, edge=edge) for piece in (neck, root)], values, placements
