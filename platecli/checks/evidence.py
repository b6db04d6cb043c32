"""What a method finds for one check at one place, and the one reducer that takes the worst of all places."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace

from platecli.checks.verdict import Bounds, decide, is_clear, why_open
from platecli.core.fields import PlateField
from platecli.core.names import CheckId, Method, Verdict
from platecli.core.results import Analysis, Check, EdgeStresses, Place, Plan, Position, Term, Used

_SPELT = str.maketrans(  # for any console
    {"σ": "s", "τ": "tau", "γ": "gamma_", "λ": "lambda", "ρ": "rho", "χ": "chi", "α": "alpha", "η": "eta", "Δ": "d"}
    | {"β": "beta_"}
)


@dataclass(frozen=True)
class Evidence:
    """An estimate of a utilisation with its bounds, and all that is needed to redo it. It has no verdict of its own.

    The pieces of one check that share a `topic` become one row of the results. Without a `demand` there is no
    estimate, and the bounds say why.
    """

    id: CheckId
    bounds: Bounds
    method: Method | None = None
    topic: Hashable = None
    place: Place | None = None
    location: str | None = None  # the place in words
    demand: float | None = None
    capacity: float | None = None
    unit: str | None = None
    source: str | None = None
    equation: str | None = None
    terms: tuple[Term, ...] = ()
    remark: str | None = None
    ratio: tuple[Term, ...] = ()  # the two figures that give the utilisation, where demand and capacity do not
    plan: Plan | None = None
    members: tuple[Used, ...] = ()
    edge: EdgeStresses | None = None
    positions: tuple[Position, ...] = ()
    life: float | None = None
    analysis: Analysis | None = None
    field: PlateField | None = None  # from a method that goes field by field
    only_informs: bool = False
    note: str | None = None  # why it only informs
    with_stresses_times: Callable[[float], Bounds] | None = None  # where the utilisation is not in proportion to them
    as_stated: Bounds | None = None  # the method's own bounds, where `doubts` have widened them
    doubts: tuple[str, ...] = ()  # what the case does not state, each with the line to add

    @property
    def verdict(self) -> Verdict:
        return Verdict.INFO if self.only_informs else decide(self.bounds)

    @property
    def own_bounds(self) -> Bounds:
        """The bounds for the case as it is written."""
        return self.as_stated or self.bounds

    def informing(self, note: str | None = None) -> "Evidence":
        """This evidence as information, which decides nothing."""
        return replace(self, only_informs=True, note=note)

    def with_working(self, *terms: Term, remark: str | None = None) -> "Evidence":
        remarks = "; ".join(filter(None, (self.remark, remark)))
        return replace(self, terms=(*self.terms, *terms), remark=remarks or None)

    def in_doubt(self, lower: float, upper: float, doubts: Iterable[str]) -> "Evidence":
        """This evidence, with bounds that also hold those of another reading of what the case does not state."""
        bounds = self.bounds._replace(lower=min(self.bounds.lower, lower), upper=max(self.bounds.upper, upper))
        stands = not (lower <= 1 < self.own_bounds.lower or self.own_bounds.upper <= 1 < upper or upper == math.inf)
        added = () if stands else doubts
        return replace(self, bounds=bounds, as_stated=self.own_bounds, doubts=_once(*self.doubts, *added))

    def if_stronger(self, factor: float, doubts: Sequence[str]) -> "Evidence":
        """This evidence, for a member that is taken at its weakest, and may be up to so many times as strong."""
        piece = self.in_doubt(self.bounds.lower / factor, self.bounds.upper, doubts)
        return replace(piece, doubts=_once(*self.doubts, *doubts)) if self.bounds.upper > 1 else piece


def _once(*sentences: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(sentences))


def explained_by(analysis: Analysis, evidence: Iterable[Evidence]) -> list[Evidence]:
    """The pieces with the analysis that they come from."""
    return [replace(piece, analysis=analysis) for piece in evidence]


def _highest(bounds: Sequence[Bounds], estimate: float) -> Bounds:
    """The true utilisation of the worst place is at least every lower bound, and at most the highest upper one."""
    open_causes = [cause for place in bounds if not is_clear(place) for cause in place.causes]
    lower = max(place.lower for place in bounds)
    return Bounds(estimate, lower, max(place.upper for place in bounds), _once(*open_causes))


def worst(evidence: Iterable[Evidence]) -> Evidence:
    """The figures of the worst failure, or else of the most used place, with the bounds that hold for all places."""
    pieces = list(evidence)
    shown = max(pieces, key=lambda piece: (decide(piece.bounds) is Verdict.FAIL, round(piece.bounds.estimate, 9)))
    if len(pieces) == 1:
        return shown
    return replace(
        shown,
        bounds=_highest([piece.bounds for piece in pieces], shown.bounds.estimate),
        as_stated=_highest([piece.own_bounds for piece in pieces], shown.bounds.estimate),
        doubts=_once(*(doubt for piece in pieces for doubt in piece.doubts)),
        members=tuple(used for piece in pieces for used in piece.members),
        life=min((piece.life for piece in pieces if piece.life is not None), default=None),
    )


def rows_of(evidence: Iterable[Evidence]) -> list[Evidence]:
    """The worst of each topic of each check, method by method."""
    by_row: dict[Hashable, list[Evidence]] = defaultdict(list)
    for piece in evidence:
        by_row[piece.id, piece.method, piece.topic, piece.only_informs].append(piece)
    return [worst(pieces) for pieces in by_row.values()]


def as_check(row: Evidence, load: str | None, analysis: int | None = None) -> Check:
    """The result of a row, with its verdict. `analysis` is the index that the row's analysis has in the results."""
    reasons: tuple[str, ...] = ()
    if row.verdict is Verdict.UNCHECKED:
        reasons = row.doubts if is_clear(row.own_bounds) else (why_open(row.own_bounds), *row.doubts)
    numbers = ", ".join(f"{term.symbol.translate(_SPELT)} = {term.amount}" for term in row.terms)
    return Check(
        id=row.id,
        load=load,
        demand=row.demand,
        capacity=row.capacity,
        unit=row.unit,
        utilisation=None if row.demand is None else float(row.bounds.estimate),
        verdict=row.verdict,
        reason=row.note if row.only_informs else "; ".join(reasons) or None,
        method=row.method,
        analysis=analysis,
        source=row.source,
        location=row.location,
        working="; ".join(filter(None, (numbers, row.remark))) or None,
        positions=row.positions,
        bounds=row.bounds.reported,
        equation=row.equation,
        life=row.life,
        terms=row.terms,
        remark=row.remark,
        plan=row.plan,
        members=row.members,
        edge=row.edge,
        place=row.place,
        reasons=reasons,
        ratio=_ratio(row),
    )


def _ratio(row: Evidence) -> tuple[Term, ...]:
    """Unless a method says otherwise, a global stress h is in both: the utilisation is (demand - h)/(capacity - h)."""
    used = row.bounds.estimate
    if (
        row.demand is None
        or row.capacity is None
        or math.isclose(row.demand, used * row.capacity, rel_tol=1e-4, abs_tol=1e-9)
    ):
        return ()
    if row.ratio or used == 1:
        return row.ratio
    room = (row.capacity - row.demand) / (1 - used)
    unit = row.unit or ""
    return Term("what the loads add", "", used * room, unit), Term("what the global stress leaves", "", room, unit)
