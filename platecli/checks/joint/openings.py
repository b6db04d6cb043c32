"""What the openings in a cross girder leave of it: `girder.tooth` and `stiffener.connection`."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from platecli.checks.deck.girders import peak_of
from platecli.checks.deck.search import Subject
from platecli.checks.evidence import Evidence
from platecli.checks.job import Job
from platecli.codes.korean_register import connection_resistance
from platecli.core.deck import Connection, Deck, Girders
from platecli.core.names import CheckId
from platecli.core.openings import connection_of
from platecli.core.results import Term
from platecli.placement.on_surfaces import Loading
from platecli.solvers.arrays import Array, Indices
from platecli.solvers.deck.whole import Reading, WholeDeck
from platecli.solvers.girder import tooth

_CONNECTION = (
    "the stiffener may be welded into its slot on one side only, over half of its height;"
    " add connection = { length = ..., sides = ... } beside slot"
)


def tooth_subjects(job: Job, whole: WholeDeck) -> Iterator[tuple[str, Array, Subject]]:
    """The neck and the root, each with its width at every tooth."""
    stations = whole.stations(Reading.TEETH, 0)
    girders = [stations.girders[number] for number in np.unique(stations.girder)]
    every = [(own, girder.kind.profile) for girder in girders for own in whole.model(0).webs[girder].outline.teeth]
    thickness = np.array([web.thickness for _, web in every])
    strength = np.array([web.material.yield_strength for _, web in every]) / job.gamma
    for name, components in (("neck", (0, 1, 2)), ("root", (3, 4, 5))):
        width = np.array([np.ptp(own.root if name == "root" else own.neck) for own, _ in every])
        utilisation = partial(_of_tooth, components, width, thickness, strength)
        yield name, width, Subject(Reading.TEETH, components, utilisation, along=False)


def teeth(job: Job, whole: WholeDeck) -> Iterator[tuple[Evidence, Loading]]:
    """Of the most used neck, and of the most used root."""
    for name, width, subject in tooth_subjects(job, whole):
        found, girder, made = peak_of(job, whole, CheckId.GIRDER_TOOTH, subject)
        compression, shear, moment = found.readings[list(subject.components)]
        web = girder.kind.profile
        capacity = web.material.yield_strength / job.gamma
        piece = made(
            found.value * capacity,
            "MPa",
            capacity=capacity,
            source="web between two openings",
            equation=tooth.EQUATION,
            terms=[
                Term(f"compression at its {name}", "N", compression / 1000, "kN"),
                Term("shear force", "V", abs(shear) / 1000, "kN"),
                Term("bending moment", "M", abs(moment) / 1e6, "kN*m"),
                Term("width there", "b", width[found.station], "mm"),
                Term("web's thickness", "tw", web.thickness, "mm"),
                Term("yield strength", "fy", web.material.yield_strength, "MPa"),
                job.gamma_term,
            ],
        )
        yield piece, found.loading


def _of_tooth(
    components: tuple[int, ...], width: Array, thickness: Array, strength: Array, forces: Array, at: Indices
) -> Array:
    compression, shear, moment = (forces[..., component] for component in components)
    return np.asarray(tooth.equivalent_stress(compression, shear, moment, width[at], thickness[at]) / strength[at])


def _resistance(deck: Deck, kind: Girders, connection: Connection) -> float:
    """Below a slot that is shallower than the stiffener, the web is welded to it on both sides."""
    web = kind.profile.thickness, kind.profile.material.yield_strength
    in_slot = connection_resistance(min(connection.length, kind.slot), connection.sides, *web)
    return in_slot + connection_resistance(max(deck.ribs.height - kind.slot, 0.0), 2, *web)


def connection_subject(job: Job, whole: WholeDeck) -> tuple[Array, Subject]:
    """With the design resistance of each connection."""
    stations = whole.stations(Reading.CONNECTIONS, 0)
    kinds = [girder.kind for girder in stations.girders]
    resistances = np.array([_resistance(job.deck, kind, connection_of(job.deck, kind)) for kind in kinds])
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
            Term("welded length", "l", min(length, kind.slot), "mm"),
            Term("girder's web", "tw", kind.profile.thickness, "mm"),
            Term("yield strength", "fy", kind.profile.material.yield_strength, "MPa"),
            job.gamma_term,
        ],
        remark=f"the lowest {deck.ribs.height - kind.slot:g} mm of the stiffener are welded on both sides too"
        if kind.slot < deck.ribs.height
        else None,
    )
    if kind.connection:
        return piece
    strongest = _resistance(deck, kind, Connection(deck.ribs.height, 2)) / job.gamma
    return piece.if_stronger(strongest / capacities[found.station], [_CONNECTION])
