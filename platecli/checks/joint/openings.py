"""What the openings in a cross girder leave of it: `girder.tooth` and `stiffener.connection`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from platecli.checks.deck.girders import peak_of
from platecli.checks.deck.search import Subject
from platecli.checks.evidence import Evidence
from platecli.checks.job import Job
from platecli.codes.korean_register import connection_resistance
from platecli.core.deck import Connection, Girders
from platecli.core.names import CheckId
from platecli.core.openings import connection_of
from platecli.core.results import Term
from platecli.placement.on_surfaces import Loading
from platecli.solvers.deck.whole import Reading, WholeDeck
from platecli.solvers.girder import tooth
from platecli.solvers.numerics.arrays import Array, Indices

_CONNECTION = (
    "the stiffener may be welded into its slot on one side only, over half of its height;"
    " add connection = { length = ..., sides = ... } beside slot"
)
_ONE_SIDE = "not all of a tooth's load need come in at its edge; connect both sides, or take a thicker web"


class _Section(NamedTuple):
    """A level section through every tooth. Its forces [..., N or V or M] are given `lever` below it."""

    name: str
    width: Array
    thickness: Array
    lever: Array
    arm: Array  # from the tooth's centre line to where N acts

    def moment(self, forces: Array, at: Indices) -> Array:
        return np.asarray(abs(forces[..., 2] - forces[..., 1] * self.lever[at] + forces[..., 0] * self.arm[at]))

    def stress(self, forces: Array, at: Indices) -> Array:
        moment = self.moment(forces, at)
        return tooth.equivalent_stress(forces[..., 0], forces[..., 1], moment, self.width[at], self.thickness[at])


def tooth_subjects(job: Job, whole: WholeDeck) -> Iterator[tuple[list[_Section], Subject]]:
    """The forces at the neck, and those at the root, each with the sections that carry them."""
    stations = whole.stations(Reading.TEETH, 0)
    girders = [stations.girders[number] for number in np.unique(stations.girder)]
    every = [(tooth, girder.kind.profile) for girder in girders for tooth in whole.model(0).webs[girder].outline.teeth]
    thickness = np.array([web.thickness for _, web in every])
    strength = np.array([web.material.yield_strength for _, web in every]) / job.gamma
    neck = np.array([np.ptp(tooth.neck) for tooth, _ in every])
    at_neck = [_Section("at its neck", neck, thickness, 0 * neck, 0 * neck)]
    arm = np.array([tooth.arm for tooth, _ in every])
    levels = np.transpose([tooth.sections for tooth, _ in every], (1, 2, 0))
    at_root = [
        _Section("beside the openings" if lever.any() else "at its root", width, thickness, lever, arm)
        for number, (width, lever) in enumerate(levels)
        if not number or lever.any()
    ]
    for sections, components in ((at_neck, (0, 1, 2)), (at_root, (3, 4, 5))):
        utilisation = partial(_of_tooth, components, sections, strength)
        yield sections, Subject(Reading.TEETH, components, utilisation, along=False)


def teeth(job: Job, whole: WholeDeck) -> Iterator[tuple[Evidence, Loading]]:
    """The evidence of the most used neck, and of the most used section further down."""
    for sections, subject in tooth_subjects(job, whole):
        found, girder, made = peak_of(job, whole, CheckId.GIRDER_TOOTH, subject)
        forces, at = found.readings[list(subject.components)], np.array(found.station)
        section = sections[int(np.argmax([section.stress(forces, at) for section in sections]))]
        is_one_sided = whole.model(0).webs[girder].outline.relies_on_plate
        is_held = subject.components[0] == 0 and is_one_sided
        where = "at its root, while the plate holds its top" if is_held else section.name
        web = girder.kind.profile
        capacity = web.material.yield_strength / job.gamma
        piece = made(
            found.value * capacity,
            "MPa",
            capacity=capacity,
            source="web between two openings",
            equation=tooth.EQUATION,
            terms=[
                Term(f"compression {where}", "N", forces[0] / 1000, "kN"),
                Term("shear force", "V", abs(forces[1]) / 1000, "kN"),
                Term("bending moment", "M", float(section.moment(forces, at)) / 1e6, "kN*m"),
                Term("width there", "b", section.width[found.station], "mm"),
                Term("web's thickness", "tw", web.thickness, "mm"),
                Term("yield strength", "fy", web.material.yield_strength, "MPa"),
                job.gamma_term,
            ],
        )
        if is_one_sided and found.value:
            piece = _at_best(piece, section, forces, at, is_stated=girder.kind.connection is not None)
        yield piece, found.loading


def _at_best(piece: Evidence, section: _Section, forces: Array, at: Indices, *, is_stated: bool) -> Evidence:
    """A tooth beside a connection on one side fails only if it also does with its load on its centre line.

    A connection that is not stated may be on both sides. Only the shear and the compression then prove a failure.
    """
    worst = float(section.stress(forces, at))
    better = min(worst, float(section._replace(arm=0 * section.arm).stress(forces, at)))
    piece = replace(piece, bounds=piece.bounds.down_to(piece.bounds.lower * better / worst, _ONE_SIDE))
    unbent = float(section._replace(lever=0 * section.lever, arm=0 * section.arm).stress(forces * (1, 1, 0), at))
    return piece if is_stated else piece.if_stronger(better / unbent, [_CONNECTION])


def _of_tooth(
    components: tuple[int, ...], sections: list[_Section], strength: Array, readings: Array, at: Indices
) -> Array:
    forces = readings[..., components[0] : components[-1] + 1]
    return np.asarray(reduce(np.maximum, (section.stress(forces, at) for section in sections)) / strength[at])


def _resistance(kind: Girders, connection: Connection) -> float:
    web = kind.profile
    return connection_resistance(connection.length, connection.sides, web.thickness, web.material.yield_strength)


def connection_subject(job: Job, whole: WholeDeck) -> tuple[Array, Subject]:
    """The connections as a subject of the search, with the design resistance of each connection."""
    stations = whole.stations(Reading.CONNECTIONS, 0)
    kinds = [girder.kind for girder in stations.girders]
    resistances = np.array([_resistance(kind, connection_of(job.deck, kind)) for kind in kinds])
    capacities = resistances[stations.girder] / job.gamma

    def utilisation(forces: Array, at: Indices) -> Array:
        return np.asarray(abs(forces[..., 0]) / capacities[at])

    return capacities, Subject(Reading.CONNECTIONS, (0,), utilisation, along=False)


def connection(job: Job, whole: WholeDeck) -> Evidence:
    """One that is not stated may be as strong as a collar on both sides."""
    deck = job.deck
    capacities, subject = connection_subject(job, whole)
    found, (_, _, kind), made = peak_of(job, whole, CheckId.CONNECTION, subject)
    length, sides = connection_of(deck, kind)
    force = abs(found.readings.item()) / 1000
    piece = made(
        force,
        "kN",
        capacity=capacities[found.station] / 1000,
        source="KR Pt 15 Ch 3 Sec 6",
        equation="γm R ≤ C n l tw fy/√3,  C = 0.85 on one side and 1 on both",
        terms=[
            Term("reaction of the stiffener with its plating", "R", force, "kN"),
            Term("welded sides", "n", sides),
            Term("welded length", "l", length, "mm"),
            Term("girder's web", "tw", kind.profile.thickness, "mm"),
            Term("yield strength", "fy", kind.profile.material.yield_strength, "MPa"),
            job.gamma_term,
        ],
    )
    if kind.connection:
        return piece
    strongest = _resistance(kind, Connection(deck.ribs.height, 2)) / job.gamma
    return piece.if_stronger(strongest / capacities[found.station], [_CONNECTION])
