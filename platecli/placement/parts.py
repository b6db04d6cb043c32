"""A deck that runs on as a run of a few spans, and the loads on that part. In mm."""

import math
from typing import NamedTuple

from platecli.core.deck import Checked, Deck, Interval, Pillar
from platecli.core.loads import TOUCH, Load, Patch, Scenario, clamp, clip_all, envelope
from platecli.core.names import Direction, LimitState

# Under an even load, a pinned end span of sqrt(2/3) L has the moment of a clamped span of L: q L^2 / 12.
_AS_IF_ENDLESS = math.sqrt(2 / 3)


class Part(NamedTuple):
    """A deck of its own, whose x is that of the `whole` one plus `shift`."""

    deck: Deck
    whole: Deck
    shift: float = 0.0

    def loaded(self, scenario: Scenario) -> Scenario:
        """The scenario with the loads that reach the part."""
        if self.deck == self.whole:
            return scenario
        moved = self._passing if LimitState.FATIGUE in scenario.limit_states else self._load
        loads, unfactored = (tuple(filter(None, map(moved, group))) for group in (scenario.loads, scenario.unfactored))
        return scenario._replace(loads=loads, unfactored=unfactored)

    def _moved(self, extent: Interval) -> Interval:
        """What covers all the spans of a deck that runs on, runs on with it."""
        if self.deck.continuous and extent[0] < TOUCH and extent[1] > self.whole.length - TOUCH:
            return -math.inf, math.inf
        return round(extent[0] + self.shift, 6), round(extent[1] + self.shift, 6)

    def _patch(self, patch: Patch) -> Patch:
        start, end = (clamp(x, (0.0, self.deck.length)) for x in self._moved(patch[:2]))
        return Patch(start, end, patch.y0, patch.y1, round(patch.force * (end - start) / patch.length, 6))

    def _passing(self, load: Load) -> Load | None:
        """The vehicle as it passes over this part in fatigue. Fixed wheels keep their distances."""
        if not any(layout.direction is Direction.ALONG for layout in load.layouts):
            return self._load(load)
        shifted = load._replace(x=(load.x[0] + self.shift, load.x[1] + self.shift))
        return shifted if load.x[0] == load.x[1] else self._load(load) or shifted

    def _load(self, load: Load) -> Load | None:
        if not load.layouts:
            patches = clip_all(map(self._patch, load.patches), (0.0, self.deck.length), (0.0, self.deck.width))
            return load._replace(patches=patches) if patches else None
        reach = max(envelope(layout.tyres).x1 for layout in load.layouts)
        start, end = (clamp(x, (-reach, self.deck.length + reach)) for x in self._moved(load.x))
        is_off = end <= -reach or start >= self.deck.length + reach
        return None if is_off and not load.lane else load._replace(x=(start, end))


def lengthened(deck: Deck, margin: int, outermost: float = 1.0) -> Part:
    """A deck that runs on, with so many spans on each side of the checked ones. The last has this share of a span."""
    checked = tuple(deck.spans[number] for number in deck.checked_numbers)
    before, after = ((outermost * span, *[span] * (margin - 1)) for span in (checked[0], checked[-1]))
    start = sum(before)
    part = deck._replace(
        spans=before + checked + after[::-1], continuous=True, checked=Checked(margin, margin + len(checked), start)
    )
    return Part(part, deck, start - deck.origin)


def on_rigid_supports(deck: Deck, margin: int) -> Part:
    """The same with an outermost span that holds the next as endless ones would, so that few are needed."""
    return lengthened(deck, margin, _AS_IF_ENDLESS)


def running_on(deck: Deck) -> Part:
    """A deck with ends, as if it ran on beyond them. Its longitudinal girders keep their supports there."""
    ends = (Pillar(x, y) for x in (0.0, deck.length) for y, _ in deck.longitudinal_girders)
    held = deck.girders.supports if deck.girders else ()
    part = lengthened(deck._replace(pillars=(*deck.pillars, *(end for end in ends if end.y not in held))), 1)
    return part._replace(whole=deck)
