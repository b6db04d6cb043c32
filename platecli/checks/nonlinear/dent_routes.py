"""The routes on which wheels are rolled to find the deepest dent."""

from collections.abc import Iterator, Sequence

from platecli.checks import allowances
from platecli.checks.allowances import Deeper
from platecli.checks.nonlinear.rolling import Route, Start
from platecli.checks.nonlinear.sites import Analyses, Site
from platecli.core.loads import clip_all
from platecli.placement.tracks import Track, on_both_sides, track_through, wandering
from platecli.solvers.shell.mesh import COARSE, FINE
from platecli.solvers.shell.window import reached_by, window_round

_LINES_BESIDE = (0.09, 0.18, 0.27, 0.36)  # in short sides of the field
_FIRST_TRIED = {True: 0.75, False: 0.9}  # of the standing limit load, for a wheel that rolls along and across


def routes(sites: Sequence[Site], analyses: Analyses) -> Iterator[Start]:
    """A route for each field and direction, unless a wheel that stands there is much less harmful than at the first."""
    seen: set[object] = set()
    for site in sites:
        track = track_through(site.deck, site.field, site.placements)
        facing = tuple(at.layout.direction for at in site.placements if at.load.rolls)
        if track is None or (site.field, facing) in seen:
            continue
        factor, _, sensitivity, _ = analyses(site.problem, COARSE).limit_load(site.allowed)
        first = analyses(sites[0].problem, COARSE).limit_load(sites[0].allowed).factor
        if first and (not seen or factor < allowances.MOST_ROLLING_RATIO * first):
            seen.add((site.field, facing))
            route, thorough = _quick_and_thorough(site, track)
            share = _FIRST_TRIED[track.along] * (0.85 if route.wanders else 1.0)
            yield Start(route, share * factor, sensitivity, thorough)


def _quick_and_thorough(site: Site, line: Track) -> tuple[Route, tuple[Route, ...]]:
    """One line can only stand for them all in a deck, and only if it runs along the field."""
    lines = wandering(line, on_both_sides(_LINES_BESIDE, site.field.short_side))
    scale = COARSE if site.deck.stiffener else FINE
    thorough = route_on(site, lines, scale, allowances.SOME_LINES if lines.wanders else allowances.GUIDED)
    if site.deck.stiffener and lines.wanders and line.along == (site.field.a >= site.field.b):
        return route_on(site, line, scale, allowances.ONE_LINE), (thorough,)
    return thorough, ()


def route_on(site: Site, track: Track, scale: float, allowance: Deeper) -> Route:
    """The route of one track, on the window that its tyres reach.

    A wheel that crosses the stiffeners is measured on the next field each side too.
    """
    deck = site.deck
    beside = deck.ribs.spacing if deck.stiffener else 0.0
    swept = clip_all(track.swept, site.field.x, (site.field.y[0] - beside, site.field.y[1] + beside))
    window = window_round(deck, reached_by(deck, site.field, swept))
    return Route(site, window, ((site.scenario, track),), scale, allowance)
