"""`stiffener.crippling`: each web under the wheels that stand on it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from platecli.checks.outcome import Job
from platecli.checks.shares import LoadedMember, Train, loaded_members
from platecli.core.deck import Deck
from platecli.core.loads import Placement, clamp
from platecli.core.names import CheckId
from platecli.core.results import Check
from platecli.core.section import web_depth, web_slope
from platecli.solvers import crippling

# A spread load counts over this many web heights: the ratio of a web's patch and uniform buckling loads.
SPREAD_HEIGHTS = 3


class Bearing(NamedTuple):
    force: float
    resistance: float
    source: str
    placements: tuple[Placement, ...] = ()

    @property
    def ratio(self) -> float:
        return self.force / self.resistance


def web_of(deck: Deck) -> crippling.Web:
    rib = deck.ribs
    return crippling.Web(
        thickness=rib.thickness,
        height=web_depth(rib) * (web_slope(rib) if rib.closed else 1.0),
        yield_strength=rib.material.yield_strength,
        youngs_modulus=rib.material.youngs_modulus,
        plate_thickness=deck.thickness,
        plate_strength=deck.material.yield_strength,
        plate_width=rib.spacing / (2 if rib.closed else 1),
        span=max(deck.spans),
    )


def crippling_check(job: Job) -> tuple[Check, float] | None:
    """The check, and the characteristic crippling load in kN; None if no web is loaded."""
    loaded = [(_bearings(job.deck, each), each) for each in loaded_members(job.deck, job.scenario, webs=True)]
    loaded = [each for each in loaded if each[0]]
    if not loaded:
        return None
    bearings, member = max(loaded, key=lambda each: sum(bearing.ratio for bearing in each[0]))
    lead, ratio = max(bearings, key=lambda each: each.ratio), sum(each.ratio for each in bearings)
    axial = abs(job.scenario.global_stress.x) / job.deck.ribs.material.yield_strength
    demand, utilisation = sum(each.force for each in bearings) / 1000, job.gamma * math.hypot(ratio, axial)
    terms = " + ".join(f"{each.force / 1000:.4g} / {each.resistance / 1000:.4g}" for each in bearings)
    web = web_of(job.deck)
    check = job.judge(
        CheckId.CRIPPLING,
        demand,
        demand / utilisation,
        "kN",
        source=lead.source,
        location="web" if job.deck.endless else f"web at y {member.member.y:.0f}",
        working=f"F / F_R = {terms} kN, the smallest of seven formulas,"
        f" for tw = {web.thickness:g}, hw = {web.height:.4g},"
        f" t = {web.plate_thickness:g} mm, fy = {web.yield_strength:g}, E = {web.youngs_modulus:g} MPa;"
        f" sx/fy = {axial:.2g}; gamma_m = {job.gamma:g}",
        placements=[placement for each in bearings for placement in each.placements],
    )
    return check, demand / ratio


def _bearings(deck: Deck, loaded: LoadedMember) -> list[Bearing]:
    """The worst bearing of each group of wheels, and of each spread load."""
    web = web_of(deck)
    options = ([each for train in group for each in _runs(deck, web, train)] for group in loaded.groups)
    bearings = [max(each, key=lambda bearing: bearing.ratio) for each in options if each]
    for start, end, force in loaded.spread:
        length = min(end - start, SPREAD_HEIGHTS * web.height)
        bearings.append(Bearing(force * length / (end - start), *crippling.smallest(web, min(length, web.height))))
    return bearings


def _runs(deck: Deck, web: crippling.Web, train: Train) -> Iterator[Bearing]:
    """Each print alone, and each run of prints that are closer together than the web is high."""
    low, high = deck.checked_spans[0][0], deck.checked_spans[-1][1]
    rib = deck.ribs
    along_web = web_slope(rib) if rib.closed else 1.0
    for first, (start, end, _) in enumerate(train.rows):
        force = 0.0
        for row in train.rows[first:]:
            if row[0] - end > web.height:
                break
            end, force = max(end, row[1]), force + row[2]
            x = clamp(sum(deck.checked_spans[0]) / 2 - (start + end) / 2, train.x)
            if end + x > low and start + x < high:
                resistance, source = crippling.smallest(web, end - start)
                yield Bearing(force, resistance / along_web, source, train.placed(x))
