"""A strip that spans across its webs, as a plane frame. That is the whole structure, so its checks decide."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from platecli.checks import allowances
from platecli.checks.elastic import beyond_linear, deflection_evidence
from platecli.checks.evidence import Evidence, explained_by
from platecli.checks.job import Job, Outcome, coordinates
from platecli.checks.verdict import Bounds
from platecli.checks.welds import weld_evidence
from platecli.codes.en1993_1_1 import CHI_COLUMN
from platecli.core.errors import Message
from platecli.core.fields import allowed_in, fields
from platecli.core.names import CheckId, Code
from platecli.core.results import Probe, Series, Term
from platecli.core.walls import Part, foot_depth
from platecli.placement.arrangement import standing, tyres_of
from platecli.solvers.joint.welds import weld_of
from platecli.solvers.sandwich import cross_strip
from platecli.solvers.sandwich.cross_strip import Bar

SOURCE = "plane frame"
_STRESSES = {Part.PLATE: CheckId.PLATE_STRESS, Part.WEB: CheckId.STIFFENER_STRESS, Part.BOTTOM: CheckId.BOTTOM_STRESS}


def run(job: Job) -> Outcome:
    deck = job.deck
    placements = standing(job.scenario)
    solved = cross_strip.solve_strip(deck, [*job.scenario.patches, *tyres_of(placements)])
    bars = list(cross_strip.bars(deck, solved))
    y = np.concatenate([bar.y for bar in bars if bar.part is Part.PLATE])
    deflections = np.concatenate([bar.state.deflection for bar in bars if bar.part is Part.PLATE])
    web_moments = [bar.state.moment for bar in bars if bar.part is Part.WEB]
    values = {
        "deflection": (float(abs(deflections).max()), "mm"),
        "von_mises": (max(float(bar.stress.max()) for bar in bars), "MPa"),
        "weld_moment_top": (max(abs(float(moment[0])) for moment in web_moments) / 1000, "kN*m/m"),
        "weld_moment_bottom": (max(abs(float(moment[-1])) for moment in web_moments) / 1000, "kN*m/m"),
    }
    series = {"deflection": Series("y, mm", "deflection, mm", tuple(y.tolist()), tuple(deflections.tolist()))}
    probes = [Probe(*point, *cross_strip.probe(deck, solved, point)) for point in job.case.probes]
    idle = Message(
        Code.NO_EFFECT, "analysis.frame_spring has no effect: a strip's frame has no springs", "analysis.frame_spring"
    )
    evidence = explained_by(job.analysis(values, placements, probes, series), _evidence(job, bars))
    return Outcome(evidence, warnings=(idle,) if job.case.frame_spring else ())


def _of_welds(job: Job, bars: list[Bar]) -> Iterator[Evidence]:
    """A strip has no shear flow along its webs. Their welds pass on the shear that bends them."""
    length = foot_depth(job.deck)
    for bar, at_top in product((bar for bar in bars if bar.part is Part.WEB), (True, False)):
        forces = 0.0, bar.state.force, float(bar.state.moment[-1] - bar.state.moment[0]) / length
        weld = weld_of(job.deck, job.gamma, at_top=at_top)
        place = job.place(Part.WEB.member, y=bar.y[0])
        location = f"{'top' if at_top else 'bottom'} weld of the web at {coordinates(place)}"
        bounds = Bounds.exact(float(weld.stress(*forces)) / weld.strength)
        yield weld_evidence(job, weld, bounds, forces, place=place, location=location, placements=())


def _evidence(job: Job, bars: list[Bar]) -> Iterator[Evidence]:
    for part, check in _STRESSES.items():
        worst = max((bar for bar in bars if bar.part is part), key=lambda bar: round(bar.stress.max(), 6))
        point = int(worst.stress.argmax())
        strength = worst.material.yield_strength / job.gamma
        place = job.place(part.member, y=worst.y[point])
        yield job.evidence(
            check,
            Bounds.exact(worst.stress[point] / strength),
            worst.stress[point],
            "MPa",
            capacity=strength,
            source=SOURCE,
            equation="|N|/t + 6 |M|/t² ≤ fy/γm",
            place=place,
            location=f"{part} at {coordinates(place)}",
            terms=[
                Term("axial force", "N", worst.state.force, "N/mm"),
                Term("bending moment", "M", float(worst.state.moment[point]) / 1000, "kN*m/m"),
                Term("yield strength", "fy", worst.material.yield_strength, "MPa"),
                job.gamma_term,
            ],
        )
    worst = max(bars, key=lambda bar: round(bar.compression / bar.column_strength, 9))
    place = job.place(worst.part.member, y=worst.y.mean())
    yield job.evidence(
        CheckId.BUCKLING,
        Bounds.exact(job.gamma * worst.compression / worst.column_strength),
        worst.compression,
        "MPa",
        capacity=worst.column_strength / job.gamma,
        source="pinned column",
        equation=f"N/t ≤ χ fy/γm\n{CHI_COLUMN}",
        place=place,
        location=f"{worst.part} at {coordinates(place)}",
        terms=[
            Term("compression, N/t", "σ", worst.compression, "MPa"),
            Term("reduction", "χ", worst.column_strength / worst.material.yield_strength),
            Term("yield strength", "fy", worst.material.yield_strength, "MPa"),
            job.gamma_term,
        ],
    )
    yield from _of_welds(job, bars)
    if limit := job.case.criteria.deflection:
        worst = max((bar for bar in bars if bar.part is Part.PLATE), key=lambda bar: abs(bar.state.deflection).max())
        along_bay = abs(worst.state.deflection)
        deflection = float(along_bay.max())
        allowed = allowed_in(job.deck, next(fields(job.deck)), limit)
        stress_ratio = max(float(bar.stress.max()) / bar.material.yield_strength for bar in bars)
        local = deflection - float(np.interp(worst.y[along_bay.argmax()], worst.y[[0, -1]], along_bay[[0, -1]]))
        linear = Bounds.exact(deflection / allowed).widened(allowances.narrow_strip(job.deck.material.poisson))
        bounds = beyond_linear(job, linear, deflection, local, stress_ratio)
        place = job.place(worst.part.member, y=worst.y[along_bay.argmax()])
        location = f"plate at {coordinates(place)}"
        yield deflection_evidence(
            job, bounds, deflection, allowed, source=SOURCE, place=place, location=location, placements=()
        )
