"""`stiffener.crippling`: each web under the wheels that stand on it."""

import math
from functools import partial

from platecli.checks import allowances
from platecli.checks.evidence import Evidence
from platecli.checks.job import NOTHING_LOADED, Job, without_reserve
from platecli.checks.verdict import Bounds
from platecli.core.names import CheckId, MemberKind
from platecli.core.results import Term
from platecli.placement.arrangement import Arrangement, across_any_field, spread_loads
from platecli.placement.on_member import distinct_members, mid_span
from platecli.placement.search import Effort, Rivals, Search, one_at_a_time
from platecli.solvers.beam.lever_rule import Member
from platecli.solvers.beam.web_bearing import Bearing, bearings, web_of
from platecli.solvers.crippling import EQUATIONS

_EFFORT = Effort(branches=Rivals(2, 0.1))


def shear_reserve(job: Job) -> tuple[float, float]:
    """The global stress over a web's strength; and the share of its resistance that the web then keeps (von Mises)."""
    axial = abs(job.stress.x) / job.deck.ribs.material.yield_strength
    return axial, math.sqrt(max(1 - (job.gamma * axial) ** 2, 0.0))


def crippling(job: Job) -> tuple[Evidence, float | None]:
    """The evidence of the most used web, and the characteristic crippling load in kN."""
    deck = job.deck
    scenario = across_any_field(deck, job.scenario)

    def acting(web: Member, placements: Arrangement) -> list[Bearing]:
        return bearings(deck, web.from_tyres(placements), web.from_spread(spread_loads(deck, scenario, placements)))

    def ratio(web: Member, placements: Arrangement) -> float:
        return sum(bearing.ratio for bearing in acting(web, placements))

    worst = [
        (web, Search(one_at_a_time(ratio), partial(mid_span, deck, web), _EFFORT).worst(scenario, [web])[web][0])
        for web in distinct_members(deck, scenario, webs=True)
    ]
    member, placements = max(worst, key=lambda pair: round(ratio(*pair), 9))
    forces = acting(member, placements)
    if not forces:
        return job.unknown(CheckId.CRIPPLING, NOTHING_LOADED), None
    used = sum(bearing.ratio for bearing in forces)
    demand = sum(bearing.force for bearing in forces) / 1000
    axial, reserve = shear_reserve(job)
    if reserve == 0:
        return without_reserve(job, CheckId.CRIPPLING, job.gamma * axial), demand / used
    lead = max(forces, key=lambda bearing: bearing.ratio)
    web = web_of(deck)
    terms = [
        Term("web's thickness", "tw", web.thickness, "mm"),
        Term("its height", "hw", web.height, "mm"),
        Term("plate's thickness", "t", web.plate_thickness, "mm"),
        Term("yield strength", "fy", web.yield_strength, "MPa"),
        Term("Young's modulus", "E", web.youngs_modulus, "MPa"),
    ]
    for number, bearing in enumerate(forces, 1):
        index = str(number) if len(forces) > 1 else ""
        terms.append(Term("force on the web", f"F_{index}" if index else "F", bearing.force / 1000, "kN"))
        terms.append(Term("its resistance", f"F_R{index}", bearing.resistance / 1000, "kN"))
    evidence = job.evidence(
        CheckId.CRIPPLING,
        Bounds.exact(job.gamma * used / reserve).widened(allowances.SEARCH, scenario.moves),
        demand,
        "kN",
        source=lead.source,
        equation=f"γm Σ F/F_R ≤ √(1 − (γm σx/fy)²),  F_R = {EQUATIONS[lead.source]}, times the cosine of a sloping web",
        place=job.place(MemberKind.STIFFENER, y=None if deck.endless else member.y),
        location="web" if deck.endless else f"web at y {member.y:.0f}",
        terms=[*terms, Term("global stress", "σx", job.stress.x, "MPa"), job.gamma_term],
        remark="the resistance is the smallest of seven formulas, which take SI units",
        placements=placements,
    )
    return evidence, demand / used
