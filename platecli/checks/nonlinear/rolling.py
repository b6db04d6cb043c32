"""What rolling does to the load that a standing wheel may have.

Standing and rolling are followed on one and the same model, and the ratio of their two limit loads is applied to the
best standing result. That model is first the field on its own, and then, where it matters, the field in its deck.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from platecli.checks import allowances
from platecli.checks.job import Job
from platecli.checks.nonlinear.search import COARSE, Analyses, Site
from platecli.checks.verdict import Bounds, decide
from platecli.core.fields import PlateField
from platecli.core.loads import Patch, clip_all
from platecli.core.names import Verdict
from platecli.placement.arrangement import patches_of
from platecli.placement.tracks import Track, track_through
from platecli.solvers.shell.path import End
from platecli.solvers.shell.rolling import RollingAnalysis, RollingSet
from platecli.solvers.shell.standing import LimitLoad
from platecli.solvers.shell.window import Window, cut_out, reached_by, window_round

_USUAL_RATIO = {True: 1.35, False: 1.1}  # of the two limit loads, along and across: only the first load that is tried
_CLOSE_IN_DECK = 1.2  # a set within this factor of the limit is scaled to it
_CLOSE_ALONE = 1.4


class Rolled(NamedTuple):
    """Wheels that roll through one site."""

    site: Site
    in_deck: bool
    analysis: RollingAnalysis
    correction: float  # the best standing limit load, over that of this model
    limit_load: LimitLoad  # corrected
    bounds: Bounds

    def at_design_load(self) -> RollingSet:
        return self.analysis.permanent_set(1 / self.correction)


class RollingCheck(NamedTuple):
    """`standing` is the limit load at the first of the sites, which `bounds` belong to."""

    job: Job
    analyses: Analyses
    sites: Sequence[Site]
    standing: LimitLoad
    bounds: Bounds

    def on_fields_alone(self) -> dict[Track, Rolled]:
        """Each track on the cheapest model that has a limit load there. A plate on its own has only one model."""
        rolled = {}
        for site, track in self.tracks():
            alone = self.rolled(site, track, in_deck=self.job.deck.stiffener is None)
            if first := alone or self.rolled(site, track, in_deck=True):
                rolled[track] = first
        return rolled

    def in_deck(self) -> dict[Track, Rolled]:
        """The track that is worst with its deck round it, and so too each other one that could change the verdict."""
        rolled = self.on_fields_alone()
        while track := self._next_in_deck(rolled):
            alone = rolled[track]
            rolled[track] = self.rolled(alone.site, track, True, alone) or alone._replace(in_deck=True)
        return rolled

    def _next_in_deck(self, rolled: Mapping[Track, Rolled]) -> Track | None:
        alone = {track: found.bounds for track, found in rolled.items() if not found.in_deck}
        modelled = [self.bounds, *(found.bounds for found in rolled.values() if found.in_deck)]
        highest = max(bounds.estimate for bounds in modelled)
        if higher := [track for track, bounds in alone.items() if bounds.estimate >= highest]:
            return max(higher, key=lambda track: alone[track].estimate)
        if any(decide(bounds) is Verdict.FAIL for bounds in modelled):
            return None
        undecided = (track for track, bounds in alone.items() if bounds.upper > 1)
        return max(undecided, key=lambda track: alone[track].upper, default=None)

    def _standing_factor(self, site: Site) -> float:
        return self.analyses(site.problem, COARSE).limit_load(site.allowed).factor

    def tracks(self) -> Iterator[tuple[Site, Track]]:
        """One for each field and direction, unless a wheel that stands there is much less harmful than at the first."""
        seen: set[tuple[PlateField, bool]] = set()
        for site in self.sites:
            track = track_through(self.job.deck, site.field, site.placements)
            if track is None or (site.field, track.along) in seen:
                continue
            harmless = allowances.MOST_ROLLING_RATIO * self._standing_factor(self.sites[0]) if seen else 0.0
            if not seen or self._standing_factor(site) < harmless:
                seen.add((site.field, track.along))
                yield site, track

    def rolled(self, site: Site, track: Track, in_deck: bool, cruder: Rolled | None = None) -> Rolled | None:
        """None if the standing wheel has no limit load on this model."""
        job = self.job
        window = site.window if in_deck else cut_out(job.deck, site.field)
        problem = window.problem(patches_of(job.deck, site.scenario, site.placements), site.problem.stress)
        standing = self.analyses(problem, COARSE).limit_load(site.allowed)
        if standing.factor == 0 or (standing.end and not in_deck):
            return None
        best = self.standing.factor
        if site is not self.sites[0]:
            best *= self._standing_factor(site) / max(self._standing_factor(self.sites[0]), 1e-12)
        correction = best / standing.factor
        analysis = job.once(
            (site.problem, track, in_deck, site.allowed(1.0)), lambda: self.analysis_of(site, track, in_deck)
        )
        guess = cruder.limit_load.factor / correction if cruder else standing.factor / _USUAL_RATIO[track.along]
        if abs(guess * correction - 1) < 0.2:  # the design load is needed anyway, and may be near enough
            analysis.permanent_set(1 / correction)
        sensitivity = cruder.limit_load.sensitivity if cruder else standing.sensitivity
        own = analysis.limit_load(guess, sensitivity, _CLOSE_IN_DECK if in_deck else _CLOSE_ALONE)
        if not in_deck and (own.factor == 0 or own.end is End.NOT_CONVERGED):
            return None
        if own.factor == 0:  # start again from the design load
            analysis.permanent_set(1 / correction)
            own = analysis.limit_load(0.0, sensitivity, _CLOSE_IN_DECK)
        factor, exceeded = (min(one, standing.factor) * correction for one in (own.factor, analysis.exceeded()))
        allowance = allowances.ROLLING if in_deck else allowances.ROLLING_FIELD_ALONE
        bounds = self._bounds_at(factor or exceeded).widened(allowance)
        if own.end is End.NOT_CONVERGED:
            cause = f"{own.end} under a rolling wheel"
            bounds = bounds.down_to(self._bounds_at(exceeded).widened(allowance).lower, cause)
            bounds = bounds if factor else bounds.up_to(math.inf, cause)
        return Rolled(site, in_deck, analysis, correction, own._replace(factor=factor), bounds)

    def _bounds_at(self, factor: float) -> Bounds:
        """The bounds that the check would have if this were the factor at the limit."""
        return self.bounds.scaled(self.standing.factor / factor)

    def analysis_of(self, site: Site, track: Track, in_deck: bool = True) -> RollingAnalysis:
        deck = self.job.deck
        scenario = site.scenario
        window = _round_track(self.job, site, track) if in_deck else cut_out(deck, site.field)
        problem = window.problem(patches_of(deck, scenario, track.parked), site.problem.stress)
        problem = problem._replace(swept=window.loads(track.swept), rolls_along=track.along, any_shape=False)
        stations = dict.fromkeys(window.loads(patches_of(deck, scenario, at)) for at in track.stations)
        return RollingAnalysis(problem, list(stations), COARSE, site.allowed)


def _round_track(job: Job, site: Site, track: Track) -> Window:
    """A wheel that crosses the stiffeners is measured on the next field each side too."""
    deck = job.deck
    beside = deck.ribs.spacing if deck.stiffener else 0.0
    swept: Sequence[Patch] = clip_all(track.swept, site.field.x, (site.field.y[0] - beside, site.field.y[1] + beside))
    return window_round(deck, reached_by(deck, site.field, swept))
