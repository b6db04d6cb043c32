"""The table of methods: what each provides, when it does not apply, and where its function is."""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from numpy.linalg import LinAlgError

from platecli.checks.by_zone import by_zone
from platecli.checks.job import Job, Outcome
from platecli.checks.required import of_frame
from platecli.checks.sandwich.scope import is_strip, why_not_frame, why_not_homogenised
from platecli.checks.verdict import Bounds
from platecli.core.deck import Deck
from platecli.core.errors import TooLargeError
from platecli.core.names import Basis, CheckId, Edge, Method
from platecli.placement.search import NoRoomError

Reason = str | None
_ENDS_NOT_HELD = "needs both ends pinned or clamped, or [end_girders] at a free one"


def _unless_fatigue(job: Job) -> bool:
    return CheckId.FATIGUE not in job.required


def _always(_: Job) -> bool:
    return True


class MethodEntry(NamedTuple):
    method: Method
    module: str  # in this package, with a function `run`; imported only when it is needed
    provides: Callable[[Deck], set[CheckId]]  # empty for a kind of structure that the method is not for
    why_not: Callable[[Job], Reason]
    always: Callable[[Job], bool] = _unless_fatigue  # otherwise only for what is still undecided
    estimates: Callable[[Job], bool] = _always  # whether it is worth asking for checks that are not required
    for_probes: bool = False
    takes_whole_deck: bool = False  # otherwise it is given one zone at a time, on rigid girders
    by_field: bool = False  # it can check just the fields that are left open
    one_by_one: tuple[CheckId, ...] = ()  # it is asked for each of these on its own, and in this order
    coarse_first: frozenset[CheckId] = frozenset()  # those of them of which it has a coarse model
    only_if_open: frozenset[CheckId] = frozenset()  # checks that it is not asked for once they are decided
    is_costly: bool = False  # its fine model takes seconds
    narrowest: float = 0.0  # its own bounds are never closer than this share

    def might_narrow(self, bounds: Bounds) -> bool:
        return bounds.lower <= (1 - self.narrowest) * bounds.upper

    def run(self, job: Job) -> Outcome:
        """What cannot be solved leaves its checks open."""
        try:
            run: Callable[[Job], Outcome] = import_module(f"platecli.checks.{self.module}").run
            return run(job) if self.takes_whole_deck else by_zone(run, job)
        except (TooLargeError, NoRoomError) as error:
            return job.nothing(job.asked, str(error))
        except LinAlgError:
            return job.nothing(job.asked, "the equations are too ill-conditioned for these proportions")


def _of_fields(*checks: CheckId) -> Callable[[Deck], set[CheckId]]:
    return lambda deck: set() if deck.is_slab or deck.is_web_core else set(checks)


def _collapse(deck: Deck) -> set[CheckId]:
    return set() if deck.is_web_core else {CheckId.PLATE_COLLAPSE}


def _navier_checks(deck: Deck) -> set[CheckId]:
    if deck.stiffener is None:
        return _of_fields(CheckId.PLATE_STRESS, CheckId.DEFLECTION)(deck)
    return _of_fields(CheckId.PLATE_STRESS)(deck)


def _beam_checks(deck: Deck) -> set[CheckId]:
    strength = {CheckId.BENDING, CheckId.SHEAR, CheckId.CRIPPLING, CheckId.STIFFENER_STRESS, CheckId.WELD_SHEAR}
    return strength | {CheckId.STIFFENER_SET, CheckId.DEFLECTION} if deck.is_stiffened else set()


def _homogenised_checks(deck: Deck) -> set[CheckId]:
    return {CheckId.PLATE_STRESS, CheckId.BOTTOM_STRESS, CheckId.DEFLECTION} if deck.is_web_core else set()


def _frame_checks(deck: Deck) -> set[CheckId]:
    if not deck.is_web_core:
        return set()
    return _elastic_checks(deck) - {CheckId.FATIGUE} if is_strip(deck) else {CheckId.PLATE_STRESS}


def _elastic_checks(deck: Deck) -> set[CheckId]:
    checks = set() if deck.is_slab else {CheckId.PLATE_STRESS, CheckId.DEFLECTION, CheckId.BUCKLING}
    if deck.stiffener is not None:
        checks |= {CheckId.STIFFENER_STRESS, CheckId.WELD_SHEAR, CheckId.FATIGUE}
    if deck.has_girders:
        checks |= {*of_frame(deck), CheckId.GIRDER_DEFLECTION}
    return checks | {CheckId.BOTTOM_STRESS} if deck.is_web_core else checks


def _plate_checks(deck: Deck) -> set[CheckId]:
    return set() if deck.stiffener else _elastic_checks(deck)


def _shell_checks(deck: Deck) -> set[CheckId]:
    checks = set() if deck.is_slab else {CheckId.PERMANENT_SET, CheckId.DEFLECTION}
    return checks | {CheckId.BENDING, CheckId.STIFFENER_SET} if deck.is_stiffened else checks


def _unknown_supports(job: Job) -> Reason:
    if job.deck.has_girders and not job.deck.has_supported_ends:
        return _ENDS_NOT_HELD
    return "does not allow for columns" if job.deck.columns else None


def _under_global_stress(job: Job) -> Reason:
    return "cannot allow for global stress" if any(job.stress) else None


def _on_girders(job: Job) -> Reason:
    return "cannot allow for the girders' movement" if job.deck.has_girders else None


def _stressed_slab(job: Job) -> Reason:
    return _under_global_stress(job) if job.deck.is_slab else _unknown_supports(job) if job.deck.has_girders else None


def _open_edges(job: Job) -> Reason:
    if not (job.deck.has_supported_ends if job.deck.stiffener else all(edge.supports for edge in job.deck.edges)):
        return "needs every edge of a field pinned or clamped"
    return _unknown_supports(job)


def _not_closed_form(job: Job) -> Reason:
    return _open_edges(job) or _under_global_stress(job) or _on_girders(job)


def _nothing_to_compare(job: Job) -> Reason:
    return _open_edges(job) if job.deck.stiffener else None


def _not_pinned(job: Job) -> Reason:
    deck = job.deck
    if deck.stiffener is None and (len(deck.spans) > 1 or any(edge is not Edge.PINNED for edge in deck.edges)):
        return "needs one span with four pinned edges"
    return _open_edges(job)


def _ends_not_held(job: Job) -> Reason:
    """A plate on its own with a clamped end is left to `gbt`, which is made for it."""
    if job.deck.stiffener and not job.deck.has_supported_ends:
        return _ENDS_NOT_HELD
    if not job.deck.stiffener and job.deck.edges[:2] != (Edge.PINNED, Edge.PINNED):
        return "needs both ends pinned"
    return _unknown_supports(job)


def _built_up_and_elastic(job: Job) -> bool:
    return job.deck.stiffener is not None and job.case.criteria.basis is Basis.ELASTIC


def _elastic_or_probed(job: Job) -> bool:
    return job.case.criteria.basis is Basis.ELASTIC or bool(job.case.probes)


def _limits_set(job: Job) -> bool:
    return CheckId.PERMANENT_SET in job.required


def _never(_: Job) -> bool:
    return False


# The least exact first.
METHODS: tuple[MethodEntry, ...] = (
    MethodEntry(Method.COMPARE, "compare", _collapse, _nothing_to_compare, _never),
    MethodEntry(Method.YIELD_LINE, "yield_line", _of_fields(CheckId.PLATE_COLLAPSE), _open_edges),
    MethodEntry(Method.MEMBRANE, "membrane", _of_fields(CheckId.PERMANENT_SET), _not_closed_form),
    MethodEntry(Method.NAVIER, "navier", _navier_checks, _not_pinned),
    MethodEntry(
        Method.BEAM,
        "beam.checks",
        _beam_checks,
        _open_edges,
        one_by_one=(CheckId.STIFFENER_SET,),
        coarse_first=frozenset({CheckId.STIFFENER_SET}),
    ),
    MethodEntry(Method.HOMOGENISED, "sandwich.homogenised", _homogenised_checks, why_not_homogenised),
    MethodEntry(Method.FRAME, "sandwich.frame", _frame_checks, why_not_frame),
    MethodEntry(
        Method.FINITE_STRIP,
        "strip.checks",
        _elastic_checks,
        _ends_not_held,
        _built_up_and_elastic,
        _elastic_or_probed,
        for_probes=True,
        takes_whole_deck=True,
        only_if_open=frozenset({CheckId.WELD_SHEAR}),
    ),
    MethodEntry(Method.GBT, "gbt", _plate_checks, _unknown_supports, _never, for_probes=True),
    MethodEntry(
        Method.LIMIT_ANALYSIS, "limit_analysis", _collapse, _stressed_slab, _never, by_field=True, narrowest=0.02
    ),
    MethodEntry(
        Method.NONLINEAR,
        "nonlinear.checks",
        _shell_checks,
        _unknown_supports,
        _limits_set,
        _never,
        takes_whole_deck=True,
        one_by_one=(CheckId.PERMANENT_SET, CheckId.DEFLECTION, CheckId.STIFFENER_SET, CheckId.BENDING),
        coarse_first=frozenset({CheckId.PERMANENT_SET, CheckId.STIFFENER_SET, CheckId.BENDING}),
        only_if_open=frozenset({CheckId.DEFLECTION, CheckId.STIFFENER_SET, CheckId.BENDING}),
        is_costly=True,
        narrowest=0.05,
    ),
)
