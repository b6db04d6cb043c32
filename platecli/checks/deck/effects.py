"""What the girders' bending adds to the plate and the stiffeners of a zone, for the methods that take them as rigid.

The rough envelopes choose the place, and there each effect gets the loads where they are worst for it.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from platecli.checks.deck.modelled import modelled
from platecli.checks.deck.search import rough_envelopes
from platecli.checks.job import GirderEffects, Job
from platecli.core.deck import Deck
from platecli.core.framing import girders_of
from platecli.core.loads import GlobalStress, Load, Patch, Scenario
from platecli.core.section import with_plating
from platecli.core.walls import foot_depth
from platecli.placement.alike import without_idle_outstands
from platecli.placement.on_surfaces import highest
from platecli.placement.search import Rivals
from platecli.solvers.beam.column import Moments
from platecli.solvers.beam.span import stiffener_spans
from platecli.solvers.deck.effects import Effect
from platecli.solvers.deck.second_order import NEAR_BUCKLING
from platecli.solvers.deck.whole import WholeDeck, kept_with_the_deck, whole_deck
from platecli.solvers.girder.section import girder_section
from platecli.solvers.numerics.arrays import Array, Indices
from platecli.solvers.plate import stressed_field

_RIVALS = Rivals(3, 0.1)  # places of each effect that are solved exactly


class _Aim(NamedTuple):
    """One row of the places, and the sense in which it is wanted."""

    row: int
    sense: int


@kept_with_the_deck
def _exact(whole: WholeDeck, loads: tuple[Load, ...], aims: tuple[_Aim, ...]) -> tuple[float, ...]:
    """The extreme of each in its sense; 0 if it never has that sense."""
    surfaces = whole.effect_surfaces(np.array([aim.row for aim in aims]))
    values = []
    for number, (_, sense) in enumerate(aims):
        surface = surfaces.combined(sense * np.eye(len(aims))[number])
        values.append(sense * max(surface.under(highest(whole.deck, Scenario("", loads), surface).patches).item(), 0.0))
    return tuple(values)


class _Envelopes:
    """The rough envelopes at the places of one zone. The job is on the spans that are modelled."""

    def __init__(self, job: Job, zone: Deck) -> None:
        self.whole = whole_deck(job.deck).compressed(job.stress)
        self.loads = job.scenario.loads
        self.origin = job.deck.origin
        self._extremes = rough_envelopes(self.whole, self.loads)
        self._places = places = self.whole.places
        inside = [zone.is_checked_at(y) for y in places.field_ys.tolist()]
        self._lines = np.flatnonzero(inside) if any(inside) else np.arange(len(inside))

    def rows(self, effect: Effect) -> Indices:
        """The numbers [x, y] of an effect's rows in the zone."""
        return self._places.numbers(effect)[:, self._lines]

    def values(self, effect: Effect, sense: int) -> Array:
        """How far the effect goes in this sense: [x, y]. One that the deck does not have is 0."""
        if effect not in self._places.effects:
            return np.zeros(self.rows(Effect.FOOT).shape)
        return np.maximum(sense * (self._extremes.most if sense > 0 else self._extremes.least)[self.rows(effect)], 0.0)

    def point(self, x: int, y: int) -> tuple[float, float]:
        """The coordinates of a place, on the modelled deck."""
        return float(self._places.xs[x]), float(self._places.ys[self._lines[y]])

    def exact(self, aims: Sequence[_Aim]) -> tuple[float, ...]:
        return _exact(self.whole, self.loads, tuple(aims))

    def extreme(self, effect: Effect, sense: int) -> float:
        """The extreme value over the whole zone, with its sign."""
        rough = self.values(effect, sense).ravel()
        if not rough.any():
            return 0.0
        shares = (rough / rough.max()).round(3)
        rivals = _RIVALS.distinct(zip(shares.tolist(), self.rows(effect).ravel().tolist(), strict=True))
        return max(self.exact([_Aim(row, sense) for row in rivals]), key=abs)


def compression_along(job: Job, zone: Deck, *, of_plate: bool) -> float:
    """The most that the longitudinal girders put into the plate, or else into the stiffeners, as a negative stress.

    The job is on the spans that are modelled.
    """
    return _Envelopes(job, zone).extreme(Effect.ALONG if of_plate else Effect.AXIAL, -1)


def added_by_compression(job: Job, zone: Deck, effect: Effect) -> float:
    """The most that a global compression adds to an effect: the share alpha of its magnified extreme.

    The job is on the spans that are modelled.
    """
    envelopes = _Envelopes(job, zone)
    alpha = envelopes.whole.instability(job.stress)
    return alpha * max(abs(envelopes.extreme(effect, sense)) for sense in (-1, 1)) if alpha < NEAR_BUCKLING else np.inf


def under_loading(deck: Deck, patches: Sequence[Patch], x: float, y: float) -> GlobalStress:
    """What the girders put into the plate under these loads, at the place that is nearest to a point."""
    if not deck.has_girders:
        return GlobalStress()
    whole = whole_deck(deck)
    places = whole.places
    nearest = 2 * abs(places.xs[1::2] - x).argmin() + 1, abs(places.field_ys - y).argmin()

    def stress(effect: Effect) -> float:
        if effect not in places.effects:
            return 0.0
        return float(whole.effect_surfaces(places.numbers(effect)[nearest][None]).under(patches).item())

    return GlobalStress(stress(Effect.ALONG), stress(Effect.ACROSS), stress(Effect.SHEAR))


def in_stiffeners(job: Job, zone: Deck) -> GirderEffects:
    """The stress along them is taken in the sense that leaves less of their mechanism.

    The moments are those that, on top of that stress, give the foot the most tension and compression that it gets.
    """
    envelopes = _Envelopes(modelled(job), zone)
    axial = 0.0
    if job.deck.longitudinal_girders:
        rough = {sense: sense * envelopes.values(Effect.AXIAL, sense).max() for sense in (-1, 1)}
        sense = min(
            rough,
            key=lambda sense: _mechanism(zone, job.stress._replace(x=job.stress.x + rough[sense]).scaled(job.gamma)),
        )
        axial = envelopes.extreme(Effect.AXIAL, sense)
    section = with_plating(zone)
    stiffer = zone.ribs.material.youngs_modulus / zone.material.youngs_modulus
    modulus = section.inertia / (foot_depth(zone) - section.centroid) / stiffer
    sagging, hogging = (
        max(sense * (envelopes.extreme(Effect.FOOT, sense) - axial), 0.0) * modulus for sense in (1, -1)
    )
    return GirderEffects(GlobalStress(x=axial), rib_moments=Moments(sagging, hogging))


def _mechanism(zone: Deck, stress: GlobalStress) -> float:
    """A measure of the load at which the weakest span collapses."""
    return min(
        (span.section.sagging + (span.section.hogging if any(span.restrained) else 0.0)) * span.bending_reserve
        for span in stiffener_spans(zone, stress)
    )


class _Field(NamedTuple):
    """The stresses that the girders put into one field, each at its own worst. In MPa; tension is positive."""

    along: float
    across: float  # its mean over the span
    beside_girder: float  # the same at a cross girder
    shear: float


def in_plate(job: Job, zone: Deck) -> GirderEffects:
    """What the girders add in the field, and in the senses, that lower the plate's design load most."""
    return _in_worst_field(job, zone, _Envelopes(modelled(job), zone), (-1, 1))


def compression_in_plate(job: Job, zone: Deck) -> GlobalStress:
    """The same, of compression alone. The job is on the spans that are modelled."""
    return _in_worst_field(job, zone, _Envelopes(job, zone), (-1,)).stress.without_tension


def _in_worst_field(job: Job, zone: Deck, envelopes: _Envelopes, senses: Sequence[int]) -> GirderEffects:
    loaded = without_idle_outstands(zone, job.scenario)

    def effects(stresses: _Field, span: int, line: int) -> GirderEffects:
        x, y = envelopes.point(2 * span + 1, line)
        across = _as_held(zone, stresses, _shedding(envelopes.whole.deck, x, y))
        added = GlobalStress(stresses.along, across, stresses.shear)
        return GirderEffects(added, stresses.beside_girder - across, place=(x - envelopes.origin, y))

    def factor(added: GirderEffects) -> float:
        stress = job.stress.plus(added.stress).scaled(job.gamma)
        reduction = stressed_field.reduction(loaded, stress, job.gamma * added.beside_girder)
        return -reduction.n if reduction.buckles else reduction.factor

    shear = -1 if job.stress.shear < 0 else 1
    rivals = []
    for along, across in product(senses if job.deck.longitudinal_girders else (1,), senses):
        rough = _by_field(envelopes, along, across, shear)
        for span, line in _suspects(rough, lambda stresses: factor(effects(stresses, 0, 0))):
            rivals.append(
                (factor(effects(_Field(*rough[:, span, line].tolist()), span, line)), span, line, along, across)
            )
    _, span, line, along, across = min(rivals)
    return effects(_solved(envelopes, span, line, (along, across, shear)), span, line)


def _by_field(envelopes: _Envelopes, along: int, across: int, shear: int) -> Array:
    """The rough stresses [stress, span, line], in these senses. Shear does the same harm in both."""

    def in_span(values: Array) -> Array:
        return np.asarray(np.max([values[:-1:2], values[1::2], values[2::2]], axis=0))

    sy = envelopes.values(Effect.ACROSS, across)
    tau = np.maximum(envelopes.values(Effect.SHEAR, 1), envelopes.values(Effect.SHEAR, -1))
    sx = in_span(envelopes.values(Effect.ALONG, along))
    return np.array([along * sx, across * sy[1::2], across * in_span(sy), shear * tau[1::2]])


def _suspects(rough: Array, factor: Callable[[_Field], float]) -> Iterator[tuple[int, int]]:
    """The field with the most of each stress, and that with the most loss if each stress lost in proportion."""
    sizes = abs(rough).max(axis=(1, 2))
    signs = np.sign(rough.sum(axis=(1, 2)))
    none = factor(_Field(0.0, 0.0, 0.0, 0.0))
    losses = [
        (none - factor(_Field(*alone.tolist()))) / (size or 1.0)
        for alone, size in zip(np.diag(signs * sizes), sizes, strict=True)
    ]
    measures = [np.tensordot(losses, abs(rough), 1), *abs(rough)]
    return iter(
        {divmod(int(measure.round(6).argmax()), rough.shape[2]) for measure in measures if measure.any()} or {(0, 0)}
    )


def _solved(envelopes: _Envelopes, span: int, line: int, senses: tuple[int, int, int]) -> _Field:
    along, across, shear = senses

    def aim(effect: Effect, sense: int, places: range) -> _Aim:
        worst = max(places, key=lambda place: envelopes.values(effect, sense)[place, line])
        return _Aim(int(envelopes.rows(effect)[worst, line]), sense)

    whole_span, middle = range(2 * span, 2 * span + 3), range(2 * span + 1, 2 * span + 2)
    aims = [aim(Effect.ACROSS, across, middle), aim(Effect.ACROSS, across, whole_span)]
    if not envelopes.whole.deck.longitudinal_girders:
        mean, beside_girder = envelopes.exact(aims)
        return _Field(0.0, mean, beside_girder, 0.0)
    aims += [aim(Effect.ALONG, along, whole_span), aim(Effect.SHEAR, 1, middle), aim(Effect.SHEAR, -1, middle)]
    mean, beside_girder, sx, *taus = envelopes.exact(aims)
    return _Field(sx, mean, beside_girder, shear * max(map(abs, taus)))


def _shedding(deck: Deck, x: float, y: float) -> float:
    """The load shedding of the nearest cross girder."""
    girder = min(
        (girder for girder in girders_of(deck) if not girder.along), key=lambda girder: abs(girder.at - x), default=None
    )
    return girder_section(deck, girder, y).shedding if girder else 1.0


def _as_held(zone: Deck, stresses: _Field, shedding: float) -> float:
    """The held stress across that does as much harm as the girders' does.

    A field that bulges sheds its share to the girder, whose top then shortens as its buckling width does.
    """
    if stresses.across >= 0:
        return stresses.across
    imposed = max(-stresses.across * shedding, -stresses.beside_girder)
    return -min(-stresses.across, stressed_field.held_equivalent(zone, imposed))
