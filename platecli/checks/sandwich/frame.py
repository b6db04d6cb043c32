"""One wheel on a web-core panel by Klostermann's substitute frame, or a strip as a whole frame."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from platecli.checks import allowances
from platecli.checks.elastic import stress_across, stress_evidence
from platecli.checks.evidence import Evidence
from platecli.checks.job import Job, Outcome, coordinates
from platecli.checks.sandwich import strip_frame
from platecli.checks.sandwich.scope import is_strip, outside_the_fit
from platecli.checks.verdict import Bounds
from platecli.core.loads import Placement
from platecli.core.names import CheckId, Code, MemberKind
from platecli.core.results import Probe, Term
from platecli.placement.on_panel import over_webs
from platecli.solvers.plate.held_stress import stress_utilisation
from platecli.solvers.sandwich.substitute import LOADED_WEB
from platecli.solvers.sandwich.wheel_on_web import WheelOnWeb
from platecli.solvers.strip.levels import SEARCH_LEVEL, resolution_of
from platecli.solvers.strip.model import StripModel


def run(job: Job) -> Outcome:
    if is_strip(job.deck):
        return strip_frame.run(job)
    resolution = resolution_of(job.deck, job.case.scenarios)._replace(level=SEARCH_LEVEL + 1)
    strips = cache(lambda: StripModel(job.deck, resolution))
    evidence = []
    for at, web in over_webs(job.deck, job.scenario.vehicles[0]):
        frame = WheelOnWeb(job.deck, at.tyres[0], web)
        if spring := job.case.frame_spring or frame.calibrated_spring(strips()):
            evidence.append(_evidence(job, at, frame, spring))
    if not evidence:
        message = "no spring gives the substitute frame the finite-strip moment; it is left out"
        return Outcome(warnings=(job.warning(Code.OUTSIDE_RANGE, message),))
    evidence.sort(key=lambda piece: -round(piece.bounds.estimate, 9))
    return Outcome(evidence[:1], [piece.analysis for piece in evidence if piece.analysis])


def _evidence(job: Job, at: Placement, frame: WheelOnWeb, spring: float) -> Evidence:
    substitute = frame.substitute
    strength = job.deck.material.yield_strength
    y, stresses = frame.across(spring)
    sx, sy = stresses[::2], stresses[1::2]  # [surface, point]
    utilisations = stress_utilisation((sx, sy, 0.0), job.stress, strength / job.gamma)
    surface, point = np.unravel_index(utilisations.round(9).argmax(), utilisations.shape)
    outside = outside_the_fit(job, at, at_edge=substitute.at_edge)
    bounds = Bounds.exact(float(utilisations[surface, point])).widened(allowances.SUBSTITUTE_FRAME)
    if job.stress.can_buckle:
        bounds = bounds.up_to(math.inf, "the frame is linear, and global compression magnifies bending")
    place = job.place(MemberKind.PLATE, at.x, y[point])
    evidence = stress_evidence(
        job,
        CheckId.PLATE_STRESS,
        Bounds.none(bounds.estimate) if outside or at.load.moves else bounds,
        [sx[surface, point] + job.stress.x, sy[surface, point] + job.stress.y, job.stress.shear],
        strength,
        source="Klostermann 2011, eq. 8.6" + (", inferred edge frame" if substitute.at_edge else ""),
        place=place,
        location=f"plate at {coordinates(place)}",
        placements=[at],
    )
    moment = substitute.loaded_moment(spring)
    eta = float(substitute.eta(np.array([LOADED_WEB * substitute.section.spacing]))[0])
    evidence = evidence.with_working(
        Term("spring under each web", "C_w", spring, "N/mm2"),
        Term("moment over the loaded web", "M", moment / 1000, "kN*m/m"),
        Term("correction for the plate", "η", eta),
    )
    if outside:
        evidence = evidence.informing(f"outside the fitted range ({'; '.join(outside)})")
    elif at.load.moves:
        evidence = evidence.informing("only for the wheel over the middle web or the first inner one")
    values = {
        "spring_stiffness": (spring, "N/mm2"),
        "moment_over_web": (moment / 1000, "kN*m/m"),
        "eta": (eta, ""),
        "von_mises": (evidence.demand, "MPa"),
    }
    series = {"sx_top": stress_across(y, sx[0] + job.stress.x), "sy_top": stress_across(y, sy[0] + job.stress.y)}
    probes = [Probe(*point, *frame.probe(spring, point, job.stress)) for point in job.case.probes]
    return replace(evidence, analysis=job.analysis(values, [at], probes, series))
