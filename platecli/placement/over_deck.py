"""Candidate positions all over a deck, for a linear method that solves many positions at once."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise, product

import numpy as np

from platecli.core.deck import Deck, Interval
from platecli.core.framing import girder_bays
from platecli.core.loads import Patch, Scenario, clamp, envelope, mirrored
from platecli.core.names import Edge
from platecli.core.walls import is_mirrored, is_reversible
from platecli.placement.arrangement import Arrangement, Mover, lanes_of, tyres_of
from platecli.placement.search import Candidates, Rivals, Sweep

_FAR_STATIONS = 12


def over_deck(deck: Deck, scenario: Scenario, mover: Mover, others: Arrangement) -> Candidates:
    """Across the deck at a few stations; then along the best lines; then across again where that does most."""
    fixed = [*scenario.patches, *tyres_of(others), *lanes_of(others)]
    stations = _stations(deck, mover, tyres_of(others))
    whole_length = _whole_length(deck, mover)
    lines = lines_across(deck, mover, fixed)
    if not scenario.global_stress.shear:
        stations = one_half(stations, deck, mover, fixed, along=True)
        whole_length = one_half(whole_length, deck, mover, fixed, along=True)
        lines = one_half(lines, deck, mover, fixed, along=False)
    step = _step_along(deck, mover), step_across(deck)
    sweeps = [
        Sweep(lambda start: [(x, start[1]) for x in whole_length], Rivals(3, 0.15), (math.inf, step[1])),
        Sweep(lambda start: [(start[0], y) for y in lines], Rivals(2, 0.05), (step[0], math.inf)),
    ]
    return Candidates(list(product(stations + whole_length[:1] if others else stations, lines)), step, sweeps)


def sparsely(deck: Deck, scenario: Scenario, mover: Mover, others: Arrangement, *, for_deflection: bool) -> Candidates:
    """The same with the tyres on webs and mid-fields only, and then on all lines near the best of those.

    It finds the peaks, if not their very tops. A deflection needs only the mid-fields of each mid-span.
    """
    offsets, step, (along, across), _ = over_deck(deck, scenario, mover, others)
    stations = sorted({x for x, _ in offsets})
    lines = sorted({y for _, y in offsets})
    marks = [sum(field) / 2 for field in pairwise(deck.folds)]
    if for_deflection:
        middles = [sum(span) / 2 - tyre.x for span in deck.checked_spans for tyre in mover.tyres]
        tips = [x for x, end in zip(mover.x, deck.edges, strict=False) if not end.supports]
        stations = _nearest(stations, middles + tips)
    else:
        marks += deck.folds
    wanted = [*mover.y, *(mark - tyre.y for mark in marks if deck.is_checked_at(mark) for tyre in mover.tyres)]
    wanted += touching((lane[2:4] for lane in mover.lanes), (lane[2:4] for lane in lanes_of(others)))
    nearby = across._replace(offsets=lambda start: [(start[0], y) for y in lines if abs(y - start[1]) < 4 * step[1]])
    return Candidates(list(product(stations, _nearest(lines, wanted))), step, [along, nearby])


def _nearest(offsets: Sequence[float], wanted: Iterable[float]) -> list[float]:
    """Those of the offsets that are nearest to a wanted one."""
    return sorted({offsets[int(abs(np.subtract(offsets, wish)).argmin())] for wish in set(wanted)})


def within(wanted: Iterable[float], allowed: Interval, tolerance: float) -> list[float]:
    """The wanted offsets moved into the range, sorted and without near repeats; the earlier of two is kept."""
    kept: dict[int, float] = {}
    for offset in wanted:
        inside = clamp(round(float(offset), 7), allowed)
        kept.setdefault(round(inside / tolerance), inside)
    return sorted(kept.values())


def touching(extents: Iterable[Interval], others: Iterable[Interval]) -> list[float]:
    """The offsets along one axis that bring one of the extents against, or in line with, one of the others."""
    pairs = product(set(extents), set(others))
    return sorted({x for (a, b), (c, d) in pairs for x in (c - b, d - a, (c + d - a - b) / 2)})


def _stations(deck: Deck, mover: Mover, others: Sequence[Patch]) -> list[float]:
    """Each axle at mid-span; each axle and close pair on each girder; the outer axles flush with each support."""
    box = envelope(mover.tyres)
    axles = sorted({tyre.x for tyre in mover.tyres})
    pairs = [(front + rear) / 2 for rear, front in pairwise(axles) if front - rear < max(deck.spans)]
    wanted = touching((tyre[:2] for tyre in mover.tyres), (other[:2] for other in others))
    for start, end in deck.checked_spans:
        wanted += [(start + end) / 2 - x for x in axles] + [start - box.x0, end - box.x1]
        wanted += [girder - x for girder in (start, end) if _is_restrained(deck, girder) for x in axles + pairs]
    if others and deck.longitudinal_girders:  # these carry a second vehicle's effect far along the deck
        middles = [(start + end) / 2 for start, end in pairwise(deck.supports)]
        wanted += [x - box.x for x in middles[:: math.ceil(len(middles) / _FAR_STATIONS)]]
    return within(wanted, mover.x, min(tyre.length for tyre in mover.tyres) / 8)


def _is_restrained(deck: Deck, x: float) -> bool:
    """Whether the deck runs on over this support, or is clamped there, or rests on an end girder."""
    return 0 < x < deck.length or (deck.edges.x1 if x else deck.edges.x0) is not Edge.PINNED


def _step_along(deck: Deck, mover: Mover) -> float:
    return max(min(tyre.length for tyre in mover.tyres) * 0.75, min(deck.spans) / 16)


def _whole_length(deck: Deck, mover: Mover) -> list[float]:
    """Evenly from where the vehicle comes on to the checked spans to where it leaves them."""
    box = envelope(mover.tyres)
    step = _step_along(deck, mover)
    first = deck.checked_spans[0][0] - box.x1
    last = deck.checked_spans[-1][1] - box.x0
    return within(np.linspace(first, last, math.ceil((last - first) / step) + 1), mover.x, step / 4)


def step_across(deck: Deck) -> float:
    """A quarter of the widest field of a built-up deck; finer on a plate."""
    folds = deck.folds
    widest = max(right - left for left, right in pairwise(folds[1:-1] if len(folds) > 4 else folds))
    return widest / 4 if deck.stiffener else max(min(widest, *deck.spans) / 8, widest / 40)


def lines_across(deck: Deck, mover: Mover, others: Sequence[Patch], divisions: int = 1) -> list[float]:
    """Each line of tyres on each web and at steps between; on a wide deck only near where something changes."""
    step = step_across(deck) / divisions
    folds = deck.folds
    fields = [(left, right) for left, right in pairwise(folds) if deck.is_checked_at((left + right) / 2)]
    marks = sorted({fold for field in fields for fold in field})
    for left, right in fields:
        marks += np.linspace(left, right, 2 * math.ceil((right - left) / step / 2 - 1e-6) + 1).tolist()
    extents = [patch[2:4] for patch in (*mover.tyres, *mover.lanes)]
    wanted = touching(extents, (other[2:4] for other in others))
    wanted += [-low for low, _ in extents if deck.is_checked_at(0.0)]
    wanted += [deck.width - high for _, high in extents if deck.is_checked_at(deck.width)]
    wanted += [mark - line for mark in marks for line in sorted({tyre.y for tyre in mover.tyres})]
    box = envelope(mover.tyres)
    bands = *girder_bays(deck), *deck.checked_across, *(strake.y for strake in deck.strakes)
    changes = [y for band in bands for y in band]
    if deck.has_girders:
        changes += [(low + high) / 2 for low, high in bands]
    changes += [*(y + box.y for y in mover.y), *(y for other in others for y in other[2:4])]
    reach = box.width / 2 + max(*deck.spans, 16 * step * divisions)
    middle = box.width / 2 + 8 * step * divisions
    return [
        y
        for y in within(wanted, mover.y, step / 2)
        if abs(y + box.y - deck.width / 2) < middle or any(abs(y + box.y - change) < reach for change in changes)
    ]


def one_half(offsets: list[float], deck: Deck, mover: Mover, others: Sequence[Patch], *, along: bool) -> list[float]:
    """Only the offsets up to the middle, if the other half mirrors them."""
    size, allowed = (deck.length, mover.x) if along else (deck.width, mover.y)
    symmetric = (
        (is_reversible(deck) if along else is_mirrored(deck))
        and abs(sum(allowed) - size) < 1e-6
        and mirrored(mover.tyres, 0, along=along)
        and mirrored(others, size, along=along)
    )
    return within((min(offset, size - offset) for offset in offsets), allowed, 1e-5) if symmetric else offsets


def is_even_across(deck: Deck, scenario: Scenario) -> bool:
    """Whether the deck, its steady loads, and each vehicle with its range mirror about the deck's centre line."""
    return (
        is_mirrored(deck)
        and not scenario.global_stress.shear
        and mirrored(scenario.patches, deck.width, along=False)
        and all(load.moves and abs(sum(load.y) - deck.width) < 1e-6 for load in scenario.vehicles)
        and all(mirrored(layout.tyres, 0, along=False) for load in scenario.vehicles for layout in load.layouts)
    )
