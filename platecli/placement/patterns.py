"""Which spans and girder bays a pressure or a lane load stands on.

A load on one span lifts the next, so a continuous deck is worst with gaps in its load. By its influence lines, a
span is worst with every second span loaded, and a support with the two spans beside it and every second one beyond.
"""

from collections.abc import Callable, Iterable
from itertools import pairwise, product

from platecli.core.deck import Deck
from platecli.core.framing import girder_bays
from platecli.core.loads import Patch, Scenario, clip_all
from platecli.placement.arrangement import Arrangement, lanes_of, tyres_of

Pattern = frozenset[tuple[int, int]]  # the loaded cells, each as the number of its span and of its girder bay


def _alternate(count: int, loaded: int) -> range:
    return range(loaded % 2, count, 2)


def _beside(count: int, support: int) -> tuple[int, ...]:
    return *range((support - 1) % 2, support, 2), *range(support, count, 2)


def _worst_for(count: int, numbers: Iterable[int]) -> list[Iterable[int]]:
    """The sets of loaded spans, out of `count`, that can be worst for these spans. The first is all of them."""
    sets: list[Iterable[int]] = [range(count)]
    for number in numbers:
        sets.append(_alternate(count, number))
        sets += [_beside(count, support) for support in (number, number + 1) if 0 < support < count]
    return sets


def patterns(deck: Deck, spans: Iterable[int] | None = None) -> list[Pattern]:
    """The patterns that can be worst for these spans, or for all checked ones. The first covers the whole deck."""
    count = len(deck.spans)
    bays = range(len(girder_bays(deck)))
    along = (product(loaded, bays) for loaded in _worst_for(count, deck.checked_numbers if spans is None else spans))
    across = (product(range(count), loaded) for loaded in _worst_for(len(bays), bays))
    return list(dict.fromkeys(map(frozenset, (*along, *across))))


def alternate_patterns(deck: Deck) -> list[Pattern]:
    """The whole deck, and every second span."""
    count = len(deck.spans)
    loaded = range(count), *(_alternate(count, number) for number in deck.checked_numbers)
    return list(dict.fromkeys(frozenset(product(spans, range(len(girder_bays(deck))))) for spans in loaded))


def _cut(deck: Deck, patches: tuple[Patch, ...], pattern: Pattern) -> tuple[Patch, ...]:
    spans = list(pairwise(deck.supports))
    bays = girder_bays(deck)
    if len(pattern) == len(spans) * len(bays):
        return clip_all(patches, (0.0, deck.length), (0.0, deck.width))
    return tuple(part for span, bay in sorted(pattern) for part in clip_all(patches, spans[span], bays[bay]))


def with_pattern(deck: Deck, scenario: Scenario, pattern: Pattern) -> Scenario:
    """The scenario with its patterned pressures on these cells alone."""
    loads = (
        load._replace(patches=_cut(deck, load.patches, pattern)) if load.is_patterned else load
        for load in scenario.loads
    )
    return scenario._replace(loads=tuple(loads))


def versions(deck: Deck, scenario: Scenario, chosen: Iterable[Pattern]) -> list[Scenario]:
    """The scenario as it is given, and then with each pattern that makes a difference and leaves it some load."""
    if not scenario.is_patterned:
        return [scenario]
    patterned = (with_pattern(deck, scenario, pattern) for pattern in chosen)
    return list(dict.fromkeys([scenario, *(version for version in patterned if version.patches or version.vehicles)]))


def as_given(scenario: Scenario) -> Scenario:
    """The scenario with no pressure patterned."""
    return scenario._replace(loads=tuple(load._replace(is_patterned=False) for load in scenario.loads))


def loads_on(deck: Deck, scenario: Scenario, placements: Arrangement, pattern: Pattern) -> tuple[Patch, ...]:
    """All the loads, with the patterned pressures and the lane loads on these cells alone."""
    lanes = _cut(deck, lanes_of(placements), pattern)
    return *with_pattern(deck, scenario, pattern).patches, *tyres_of(placements), *lanes


def worst_pattern(
    deck: Deck, scenario: Scenario, placements: Arrangement, effect: Callable[[tuple[Patch, ...]], float]
) -> Pattern:
    """The pattern that gives the highest effect, with the vehicles where they stand."""
    whole, *others = patterns(deck)
    if not (others and (scenario.is_patterned or lanes_of(placements))):
        return whole
    by_loads = {loads_on(deck, scenario, placements, pattern): pattern for pattern in reversed([whole, *others])}
    return by_loads[max(reversed(by_loads), key=lambda loads: round(effect(loads), 9) if loads else 0.0)]
