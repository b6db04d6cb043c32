"""`plate.collapse` by Zhang's closed form, wrapped in its design rule."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

from platecli.checks import allowances
from platecli.checks.evidence import Evidence
from platecli.checks.job import NOTHING_LOADED, Job, Outcome
from platecli.checks.plate_criterion import under_global_stress, with_edges
from platecli.checks.verdict import Bounds
from platecli.core.deck import Deck
from platecli.core.fields import PlateField
from platecli.core.loads import Scenario
from platecli.core.names import CheckId, Code, Edge, FieldEdges
from platecli.core.results import Analysis, Series, Term
from platecli.placement.alike import distinct_fields
from platecli.placement.arrangement import Arrangement, across_any_field, spread_loads, tyres_of
from platecli.placement.on_field import centred, centred_or_overhanging
from platecli.placement.search import ROUGH, Candidates, Effort, Rivals, Search, one_at_a_time
from platecli.solvers.plate.tyre_runs import FieldLoading, Print, field_loading
from platecli.solvers.yield_line import Collapse, collapse, hinges, plastic_moment, roof_sizes

CLAMPED_EXCESS = 1.14  # the most by which the clamped formula exceeds Zhang's von Mises FE results
UNSUPPORTED = "the load reaches a field with an unsupported side"
_ONE_VEHICLE = Effort(branches=Rivals(3, 0.25))  # its candidates hold the worst position
_SEVERAL_VEHICLES = _ONE_VEHICLE._replace(halvings=(Rivals(3, 0.1),) * 5)
_SUM = "γm Σ F/P ≤ 1, over the prints and pressures on the field,  M0 = fy t²/4"
_DENT = (
    "M0 [u/b + (1 − v/b)/T + k T] / W,  W = 1 − v/(2b) − g/(2T)\n"
    "g = v²/(3 u b),  h = 1 − 3v/(2b) + 2v²/(3b²),  T = [k g + √(k² g² + 2 k (2 − v/b) h)] / [k (2 − v/b)]"
)
_EQUATIONS = {
    "Zhang 1994, eq. 3.13": f"{_SUM}\nk = 1,  P = 4 {_DENT}",
    "Zhang 1994, eq. 3.28": f"{_SUM}\nk = (1 + m)/2,  P = (8/{CLAMPED_EXCESS}) {_DENT}",
    "roof mechanism": f"{_SUM}\nP = M0 (4 a/b + 2 b/c) / W for the best hip length c; clamped, 2/1.14 times that",
}
Capacity = Callable[[PlateField, Print], float]  # in units of M0


class LoadedField(NamedTuple):
    field: PlateField
    placements: Arrangement
    loading: FieldLoading
    m0: float
    over_an_edge: float = 0.0  # the utilisation with a print that hangs over an edge, where the formula makes it higher

    @property
    def excess(self) -> float:
        """What the formula's load is divided by for design."""
        return CLAMPED_EXCESS if self.field.clamped else 1.0

    def worst(self, capacity: Capacity) -> tuple[float, list[Print]]:
        """The utilisation at the characteristic strength, and the prints that give it."""
        return self.loading.worst(lambda part: self.m0 * capacity(self.field, part))

    def central(self, capacity: Capacity) -> float:
        """The utilisation of the prints that stand at the field's centre."""
        return self._replace(loading=self.loading.central).worst(capacity)[0]

    def load(self, capacity: Capacity, counted_as: Capacity | None = None) -> float:
        """The capacity in kN, of the loads on the field in the proportions in which they act.

        It is counted on the prints that the capacity `counted_as` finds worst, so that two capacities can be compared.
        """
        prints = self.worst(counted_as or capacity)[1]
        return sum(part.force for part in prints) / self.worst(capacity)[0] / 1000


@lru_cache(maxsize=1024)
def mechanism_of(field: PlateField, part: Print, clamped: bool) -> Collapse:
    return collapse(field.a, field.b, part.u, part.v, clamped)


def pinned(field: PlateField, part: Print) -> float:
    return mechanism_of(field, part, clamped=False).load


def clamped(field: PlateField, part: Print) -> float:
    return mechanism_of(field, part, clamped=True).load


def as_supported(field: PlateField, part: Print) -> float:
    return mechanism_of(field, part, field.clamped).load


def loaded_field(deck: Deck, scenario: Scenario, field: PlateField, placements: Arrangement) -> LoadedField:
    loading = field_loading(field, tyres_of(placements), spread_loads(deck, scenario, placements))
    return LoadedField(field, placements, loading, plastic_moment(deck.material.yield_strength, deck.thickness))


def loaded_fields(
    deck: Deck,
    scenario: Scenario,
    capacity: Capacity = as_supported,
    edges: FieldEdges = FieldEdges.PINNED,
    *,
    roughly: bool = False,
) -> tuple[LoadedField, ...]:
    """Each distinct field with four supported edges, under its worst arrangement of the loads; the worst first.

    Only the loads matter to that, so several methods and combinations share one search.
    """
    return _loaded_fields(deck, Scenario("", scenario.loads), capacity, edges, roughly and len(scenario.vehicles) > 1)


@lru_cache(maxsize=8)
def _loaded_fields(
    deck: Deck, scenario: Scenario, capacity: Capacity, edges: FieldEdges, roughly: bool
) -> tuple[LoadedField, ...]:
    scenario = across_any_field(deck, scenario)
    loaded = partial(loaded_field, deck, scenario)

    def utilisation(field: PlateField, placements: Arrangement) -> float:
        """The utilisation. Of positions that the design rule takes as equal, the central one wins."""
        trial = loaded(field, placements)
        return trial.worst(capacity)[0] + 1e-6 * trial.central(capacity)

    effort = _ONE_VEHICLE if len(scenario.vehicles) < 2 else ROUGH if roughly else _SEVERAL_VEHICLES

    def worst_among(candidates: Callable[..., Candidates], field: PlateField) -> LoadedField:
        search = Search(one_at_a_time(utilisation), partial(candidates, deck, field), effort)
        return loaded(field, search.worst(scenario, [field])[field][0])

    def worst_on(field: PlateField) -> LoadedField:
        """The design rule centres the prints. A part of one that the formula finds worse goes into the upper bound."""
        if roughly:
            return worst_among(centred, field)
        anywhere = worst_among(centred_or_overhanging, field)
        highest, prints = anywhere.worst(capacity)
        if not any(part.cut for part in prints):
            return anywhere
        return worst_among(centred, field)._replace(over_an_edge=highest)

    supported = [with_edges(deck, field, edges) for field in distinct_fields(deck, scenario) if field.supported]
    if roughly and len(scenario.vehicles) > 1:
        supported = _most_exposed(deck, scenario, supported)
    worst = [worst_on(field) for field in supported]
    return tuple(sorted((dent for dent in worst if any(dent.loading)), key=lambda dent: -dent.worst(capacity)[0]))


def _most_exposed(deck: Deck, scenario: Scenario, fields: list[PlateField]) -> list[PlateField]:
    """Of each kind of field, the one on which the vehicle with the heaviest tyre does most when it is alone."""
    heaviest = max(scenario.vehicles, key=lambda load: max(tyre.force for tyre in load.layouts[0].tyres))
    alone = _loaded_fields(deck, scenario._replace(loads=(heaviest,)), as_supported, FieldEdges.PINNED, True)
    places = {(loaded.field.x, loaded.field.y) for loaded in first_of_each_name(alone)}
    return [field for field in fields if (field.x, field.y) in places] or fields


def overhangs(job: Job) -> list[PlateField]:
    """The loaded fields that the closed forms cannot take."""
    scenario = across_any_field(job.deck, job.scenario)
    return [field for field in distinct_fields(job.deck, scenario) if not field.supported]


def first_of_each_name(loaded: Iterable[LoadedField]) -> list[LoadedField]:
    return list({dent.field.name: dent for dent in reversed(list(loaded))}.values())[::-1]


def run(job: Job) -> Outcome:
    return under_global_stress(job, _collapse)


def _collapse(job: Job, divisor: float) -> Outcome:
    """Every collapse load is divided by `divisor`. Where the loads are worst does not depend on the global stress."""
    roughly = not job.wants_bounds(CheckId.PLATE_COLLAPSE)
    loaded = loaded_fields(job.deck, job.scenario, as_supported, job.case.criteria.field_edges, roughly=roughly)
    unsupported = overhangs(job)
    if not loaded and not unsupported:
        return job.nothing([CheckId.PLATE_COLLAPSE], NOTHING_LOADED)
    evidence = [_evidence(job, field, divisor) for field in loaded]
    evidence += [job.unknown_in(field, CheckId.PLATE_COLLAPSE, UNSUPPORTED) for field in unsupported]
    if loaded and CheckId.PLATE_COLLAPSE in job.required and any(part.cut for part in loaded[0].worst(as_supported)[1]):
        message = f"a print overhangs the {loaded[0].field.name}; the share of its load on the field is checked"
        return Outcome(evidence, warnings=(job.warning(Code.PRINT_CLIPPED, message),))
    return Outcome(evidence)


def _bounds(job: Job, loaded: LoadedField, divisor: float) -> Bounds:
    """The pinned load of a central print is a design criterion. For any other print it is only an upper bound."""
    deck = job.deck
    factor = divisor * loaded.excess
    bounds = Bounds.exact(factor * loaded.worst(as_supported)[0])
    bounds = bounds.up_to(factor * loaded.over_an_edge, "the formula rates a part of the print as worse than the whole")
    bounds = bounds.widened(allowances.FIELD_SEARCH, job.scenario.moves)
    bounds = bounds.down_to(
        factor * loaded.central(as_supported), "the formula takes every print at the field's centre"
    )
    if deck.stiffener:
        return bounds
    if loaded.field.clamped:
        return bounds.widened(allowances.CLAMPED_FORMULA)
    if len(deck.spans) > 1 or Edge.CLAMPED in deck.edges:
        bounds = bounds.down_to(0.0, "the formula takes every edge as pinned")
    return bounds.widened(allowances.PINNED_FORMULA)


def _evidence(job: Job, loaded: LoadedField, divisor: float) -> Evidence:
    field = loaded.field
    prints = loaded.worst(as_supported)[1]
    lead = mechanism_of(field, prints[0], field.clamped)
    source = f"Zhang 1994, eq. {'3.28' if field.clamped else '3.13'}" if lead.dents else "roof mechanism"
    if_clamped = loaded.load(clamped, as_supported) / (divisor * CLAMPED_EXCESS)
    beside = None if field.clamped else f"with clamped edges it would carry {if_clamped:.4g} kN here"
    evidence = job.evidence(
        CheckId.PLATE_COLLAPSE,
        _bounds(job, loaded, divisor),
        sum(part.force for part in prints) / 1000,
        "kN",
        source=source,
        equation=_EQUATIONS[source],
        place=job.place_of(field),
        location=field.name,
        topic=field.name,
        terms=[*_terms(job, loaded, prints, lead), job.gamma_term],
        remark=beside,
        placements=loaded.placements,
    )
    return replace(evidence, field=field, analysis=_analysis(job, loaded))


def _terms(job: Job, loaded: LoadedField, prints: Sequence[Print], lead: Collapse) -> Iterator[Term]:
    """The mechanism is that of the first print."""
    field = loaded.field
    dent = lead.dent
    yield Term("yield strength", "fy", job.deck.material.yield_strength, "MPa")
    yield Term("net thickness", "t", job.deck.thickness, "mm")
    yield Term("plastic moment", "M0", loaded.m0 / 1000, "kN*m/m")
    if lead.dents:
        yield Term("field's short side", "b", dent.b, "mm")
        yield Term("print's long side", "u", dent.u, "mm")
        yield Term("its short side", "v", dent.v, "mm")
        if field.clamped:
            yield Term("restraint of the dent's ends", "m", dent.end_restraint)
        yield Term("slope of the hips", "T", dent.slope)
        yield Term("work factor", "W", dent.work)
    else:
        along, across, hip, work = roof_sizes(field.a, field.b, prints[0].u, prints[0].v)
        yield Term("field along the ridge", "a", along, "mm")
        yield Term("and across it", "b", across, "mm")
        yield Term("length of the hips", "c", hip, "mm")
        yield Term("print's mean deflection over the ridge's", "W", work)
    for number, part in enumerate(prints, 1):
        index = f"_{number}" if len(prints) > 1 else ""
        capacity = loaded.m0 * as_supported(field, part) / loaded.excess
        yield Term(f"load on {part.u:.4g} x {part.v:.4g} mm", f"F{index}", part.force / 1000, "kN")
        yield Term("its collapse load", f"P{index}", capacity / 1000, "kN")


def _analysis(job: Job, loaded: LoadedField) -> Analysis:
    """The analysis, with the mechanism drawn at the field's centre, where the design rule takes the print."""
    field = loaded.field
    lead = loaded.worst(as_supported)[1][0]
    values = {
        "collapse_load_pinned": (loaded.load(pinned, as_supported), "kN"),
        "collapse_load_clamped": (loaded.load(clamped, as_supported), "kN"),
        "plastic_moment": (loaded.m0 / 1000, "kN*m/m"),
        "field_length": (field.a, "mm"),
        "field_width": (field.b, "mm"),
        "print_size_x": (lead.u, "mm"),
        "print_size_y": (lead.v, "mm"),
    }
    x = sum(field.x) / 2 - job.deck.origin
    y = sum(field.y) / 2
    sagging, hogging = hinges(field.a, field.b, lead.u, lead.v, field.clamped)
    series = {
        name: Series.of_lines((x + dx, y + dy) for line in lines for dx, dy in line)
        for name, lines in (("mechanism_sagging", sagging), ("mechanism_hogging", hogging))
    }
    return job.analysis(values, loaded.placements, series=series)
