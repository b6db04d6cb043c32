"""From a few trial positions of the moving loads to the local peaks of a score."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from platecli.checks.roaming import Trial, at_side, distinct, is_plain, on_field, outer_edges
from platecli.core.deck import Deck
from platecli.core.loads import Placement, Scenario, clamp, clip_all, envelope, mirrored
from platecli.core.names import Edge

Score = Callable[[Trial], float]  # the higher, the worse
Scored = tuple[float, Trial]
_RIVAL, _SAME_PEAK, _WORTH_TRYING, _MOST_MOVES = 0.85, 1.002, 0.001, 5
_SAFE_NEAR_END, _SAFE_NEAR_SIDE = (
    0.6,
    0.75,
)  # a field that is used less than this, against the worst, is not tried there


def _movers(trial: Trial) -> list[int]:
    return [index for index, each in enumerate(trial.placements) if each.load.moves]


def _shifted(trial: Trial, movers: Sequence[int], along: bool, offset: float) -> Trial:
    def moved(each: Placement) -> Placement:
        x, y = (each.x + offset, each.y) if along else (each.x, each.y + offset)
        return each._replace(x=clamp(x, each.load.x), y=clamp(y, each.load.y))

    return trial._replace(placements=tuple(moved(p) if i in movers else p for i, p in enumerate(trial.placements)))


class _Line(NamedTuple):
    movers: Sequence[int]
    along: bool
    step: float
    scan: Sequence[int]  # steps that are tried whatever the slope
    symmetric: bool


def _line_search(start: Scored, line: _Line, score: Score) -> Scored:
    """From the best of a scan, step uphill while that helps, then try the top of a parabola through the last three."""
    seen = {0.0: start}

    def at(steps: float) -> float:
        steps = abs(steps) if line.symmetric else steps
        if steps not in seen:
            trial = _shifted(start[1], line.movers, line.along, steps * line.step)
            known = next((each for each in seen.values() if each[1] == trial), None)
            seen[steps] = known or (-math.inf if trial.overlaps else score(trial), trial)
        return seen[steps][0]

    place = max((0, *line.scan), key=at)
    for _ in range(_MOST_MOVES):
        left, middle, right = (at(place + side) for side in (-1, 0, 1))
        if middle >= max(left, right):
            bend = 2 * middle - left - right
            if bend < math.inf and (right - left) ** 2 > 8 * bend * _WORTH_TRYING * middle:
                at(place + (right - left) / bend / 2)
            break
        place += 1 if right > left else -1
    return max(seen.values(), key=lambda each: each[0])


def _scan(trial: Trial, along: bool, step: float) -> list[int]:
    """A few places along the field's length: with membrane action the peak can lie far from the middle."""
    field, tyres = trial.field, clip_all(trial.tyres, trial.field.x, trial.field.y)
    if not tyres or (field.a < field.b if along else field.b < field.a):
        return []
    (low, high), here = (field.x, envelope(tyres).x) if along else (field.y, envelope(tyres).y)
    insets = [min(share * min(field.a, field.b), share / 2 * (high - low)) for share in (0.35, 0.7)]
    return [round((at - here) / step) for inset in insets for at in (low + inset, high - inset)]


def _roams_evenly(placement: Placement, along: bool, reach: float) -> bool:
    """Whether its range lets it go as far one way as the other."""
    at, (low, high) = (placement.x, placement.load.x) if along else (placement.y, placement.load.y)
    return math.isclose(min(at - low, reach), min(high - at, reach), abs_tol=1e-6)


def _polished(deck: Deck, scenario: Scenario, start: Scored, score: Score, *, scan: bool = True) -> Scored:
    field, edges = start[1].field, outer_edges(deck, start[1].field)
    movers = _movers(start[1])
    for group in [movers, *([index] for index in movers if len(movers) > 1)] if movers else ():
        for along, size, (first, second) in ((False, field.b, edges[2:]), (True, field.a, edges[:2])):
            pinned = deck.stiffener is not None and along and {first, second} <= {None, Edge.PINNED}
            alike = pinned or (first is second and (deck.stiffener is not None or not along or len(deck.spans) == 1))
            loads = on_field(deck, scenario, start[1])
            even = group is movers and all(_roams_evenly(start[1].placements[i], along, size / 2) for i in group)
            symmetric = alike and even and is_plain(deck) and mirrored(loads, size, along=along)
            if not (symmetric and deck.stiffener):
                step = min(size, 2 * min(field.a, field.b)) / 10
                places = _scan(start[1], along, step) if scan and group is movers else []
                start = _line_search(start, _Line(group, along, step, places, symmetric), score)
    return start


def _stance(trial: Trial) -> object:
    return trial.field, *(each.layout for each in trial.placements)


def _coincide(first: Trial, second: Trial) -> bool:
    """Within a twentieth of the field's short side."""
    pairs, near = zip(first.placements, second.placements, strict=True), min(first.field.a, first.field.b) / 20
    return _stance(first) == _stance(second) and all(math.dist(a[2:], b[2:]) <= near for a, b in pairs)


def _slides_to(deck: Deck, scenario: Scenario, first: Trial, second: Trial) -> bool:
    """Whether one vehicle only stands farther along a long field, with nothing to meet on the way."""
    field, free = first.field, Edge.FREE in outer_edges(deck, first.field)
    if free or field.a < 2 * field.b or len(first.placements) > 1 or _stance(first) != _stance(second):
        return False
    loads = [[round(v, 3) for each in on_field(deck, scenario, at) for v in each[2:]] for at in (first, second)]
    even = all(each.length > field.a - 1e-6 for each in clip_all(scenario.patches, field.x, field.y))
    return even and loads[0] == loads[1]


def worst_of(deck: Deck, scenario: Scenario, kind: Sequence[Trial], score: Score) -> list[Scored]:
    """The worst trial of one kind and its close rivals, each moved to its local peak. Each peak is given once."""
    trials = kind if deck.stiffener else distinct(deck, scenario, [*kind, *_spread_out(kind, score)])
    scored = sorted(((score(trial), trial) for trial in trials), key=lambda each: -each[0])
    peaks: list[Scored] = []
    rivals = [each for each in scored[:3] if each[0] >= _RIVAL * scored[0][0]]
    for index, rival in enumerate(rivals):
        if deck.stiffener and any(_slides_to(deck, scenario, rival[1], better) for _, better in rivals[:index]):
            continue
        peak = _polished(deck, scenario, rival, score)
        if deck.stiffener is None and not _coincide(peak[1], rival[1]):
            peak = _polished(deck, scenario, peak, score, scan=False)
        if not any(_coincide(peak[1], trial) and peak[0] < _SAME_PEAK * value for value, trial in peaks):
            peaks.append(peak)
    return sorted(peaks, key=lambda each: -each[0])


def near_sides(deck: Deck, found: Sequence[Scored], score: Score) -> list[Scored]:
    """Each rival on a field at the deck's side, moved across: that side can pull in, and the rib opposite cannot."""
    peaks: list[Scored] = []
    for start in sorted(found, key=lambda each: -each[0]):
        field, movers = start[1].field, _movers(start[1])
        if movers and at_side(deck, field) and start[0] >= _SAFE_NEAR_SIDE * max(v for v, _ in (*found, *peaks)):
            start = _line_search(start, _Line(movers, False, min(field.a, field.b) / 12, (), False), score)
        peaks.append(start)
    return peaks


def _beside_ends(deck: Deck, scenario: Scenario, trial: Trial, movers: Sequence[int]) -> list[Trial]:
    """The movers a little way in from each pinned end of the deck; of two mirror images, the first."""
    field, tyres = trial.field, clip_all(trial.tyres, trial.field.x, trial.field.y)
    if not (movers and tyres):
        return []
    box, inset = envelope(tyres), min(field.a, field.b) / 5
    offsets = zip((field.x[0] + inset - box.x0, field.x[1] - inset - box.x1), outer_edges(deck, field), strict=False)
    moved = [_shifted(trial, movers, True, offset) for offset, edge in offsets if edge is Edge.PINNED]
    alike = mirrored([patch for each in moved for patch in on_field(deck, scenario, each)], field.a, along=True)
    return [each for each in moved[: 2 - alike] if each != trial and not each.overlaps]


def near_ends(deck: Deck, scenario: Scenario, found: Sequence[Scored], score: Score) -> list[Scored]:
    """The local peaks beside the pinned ends of the deck, which can pull in and so give less membrane action."""
    highest = max(value for value, _ in found)
    movers = _movers(found[0][1])
    trials = (trial for value, trial in sorted(found, key=lambda each: -each[0]) if value >= _SAFE_NEAR_END * highest)
    moved = [each for trial in trials for each in _beside_ends(deck, scenario, trial, movers)]
    peaks: list[Scored] = []
    distinct = (each for index, each in enumerate(moved) if not any(_coincide(each, at) for at in moved[:index]))
    for start in sorted(((score(each), each) for each in distinct), key=lambda each: -each[0]):
        if start[0] > _RIVAL * max([highest, *(value for value, _ in peaks)]):
            step = min(start[1].field.a, start[1].field.b) / 5
            peaks.append(_line_search(start, _Line(movers, True, step, (), False), score))
    return peaks


def _spread(trial: Trial, movers: Sequence[int]) -> Iterator[Trial]:
    """The movers together at nine places on their field: the middle, and a little way in from each edge and corner."""
    field, tyres = trial.field, [tyre for index in movers for tyre in trial.placements[index].tyres]
    box, inset = envelope(clip_all(tyres, field.x, field.y) or tyres), min(field.a, field.b) / 8
    xs, ys = (
        (ends[0] + inset - own[0], (sum(ends) - sum(own)) / 2, ends[1] - inset - own[1])
        for ends, own in ((field.x, box[:2]), (field.y, box[2:4]))
    )
    return (_shifted(_shifted(trial, movers, True, x), movers, False, y) for x, y in product(xs, ys))


def _spread_out(trials: Sequence[Trial], score: Score) -> list[Trial]:
    """The worst trial of each stance, spread over its field. A plate can have a peak beside every edge."""
    by_stance = {_stance(each): each for each in sorted(trials, key=score) if _movers(each)}
    return [moved for trial in by_stance.values() for moved in _spread(trial, _movers(trial)) if not moved.overlaps]


def _compass(start: Scored, movers: Sequence[int], score: Score) -> Scored:
    groups = [movers, *([index] for index in movers if len(movers) > 1)]
    for step in (min(start[1].field.a, start[1].field.b) / parts for parts in (8, 16, 32, 64)):
        for _ in range(8 * _MOST_MOVES):
            before = start[0]
            for group, along in product(groups, (False, True)):
                for moved in (_shifted(start[1], group, along, offset) for offset in (step, -step)):
                    if not moved.overlaps and (value := score(moved)) > 1.0002 * start[0]:
                        start = value, moved
                        break
            if start[0] == before:
                break
    return start


def climbed(trials: Sequence[Trial], score: Score) -> list[Trial]:
    """A wider search for a quick score whose peaks may lie anywhere. The highest peak, and those within 2 %."""
    movers = _movers(trials[0])
    if not movers:
        return [trials[0]]
    spread = _spread_out(trials, score)
    by_score = {round(math.log(score(each) + 1e-300), 4): each for each in (*spread, *trials)}  # mirror images tie
    starts = [(score(by_score[key]), by_score[key]) for key in sorted(by_score, reverse=True)[:4]]
    peaks = [_compass(each, movers, score) for each in starts if each[0] >= _RIVAL**2 * starts[0][0]]
    highest = max(value for value, _ in peaks)
    return list(dict.fromkeys(trial for value, trial in peaks if value >= 0.98 * highest))
