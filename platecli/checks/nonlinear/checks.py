"""`plate.permanent_set` by loading and unloading a shell model."""

from scipy.linalg import LinAlgError

from platecli.checks.nonlinear import values
from platecli.checks.nonlinear.search import COARSE, FINE, Models, new_models, worst_window
from platecli.checks.nonlinear.verdict import Capacity, capacity_of, check_of
from platecli.checks.nonlinear.window import Window
from platecli.checks.outcome import Job, Outcome
from platecli.checks.yield_line import NOTHING_LOADED
from platecli.core.errors import Message, TooLargeError
from platecli.core.loads import GlobalStress
from platecli.core.model import Limit
from platecli.core.names import CheckId, Code
from platecli.core.results import Analysis

NOMINAL_LIMIT = Limit(100, "b")  # ranks the positions of a case that has no limit of its own


def run(job: Job) -> Outcome:
    try:
        return _run(job)
    except TooLargeError:
        reason = "the shell model would be too large; check a narrower part, fewer spans or fewer prints"
    except OverflowError:
        reason = "too many tyres stand on one field to try their positions"
    except LinAlgError:
        reason = "the shell equations are singular for a deck of these proportions"
    return _nothing(job, reason)


def _nothing(job: Job, reason: str) -> Outcome:
    if CheckId.PERMANENT_SET in job.required:
        return Outcome([job.unchecked(CheckId.PERMANENT_SET, reason)], [])
    return Outcome([], [], (Message(Code.NOT_APPLICABLE, f"{job.scenario.name}: nonlinear has no result: {reason}"),))


def _run(job: Job) -> Outcome:
    limits, models = job.case.criteria.set_limits(job.scenario), new_models()
    outcome, warnings = Outcome([], []), []
    stress = job.scenario.global_stress  # gamma_m divides the strength, so it counts against this stress too
    factored = job.scenario._replace(global_stress=GlobalStress(*(job.gamma * each for each in stress)))
    for limit in limits or (NOMINAL_LIMIT,):
        window = worst_window(job.deck, factored, limit, models)
        if window is None:
            return _nothing(job, NOTHING_LOADED)
        capacity = capacity_of(job, window.problem, limit, models) if limits else None
        if capacity:
            outcome.checks.append(check_of(job, window, limit, capacity, len(outcome.analyses)))
        window = window._replace(problem=window.problem._replace(stress=stress))
        outcome.analyses.append(_analysis(job, window, limit, capacity, models))
        if outcome.analyses[-1].values["permanent_set"] is None:
            path = models(window.problem, capacity.scale if capacity else FINE).path
            stop = (
                f"{path.end} at {path.states[-1].factor * window.force:.4g} kN" if path.end else "it cannot be unloaded"
            )
            warnings.append(Message(Code.OUTSIDE_RANGE, f"{job.scenario.name}: no set under the full load, as {stop}"))
    return outcome._replace(warnings=tuple(warnings))


def _analysis(job: Job, window: Window, limit: Limit, capacity: Capacity | None, models: Models) -> Analysis:
    coarse, model = models(window.problem, COARSE), models(window.problem, capacity.scale if capacity else FINE)
    state = model.path.at_factor(1.0)
    found = dict(values.under_load(window, model, state, limit))
    if capacity:
        found["load_at_limit"] = (None if capacity.reach.end else capacity.reach.factor * window.force, "kN")
        found["estimated_error"] = (max(capacity.below, capacity.above), "")
    else:
        own, rough = found["deflection"][0], values.under_load(window, coarse, coarse.path.at_factor(1.0), limit)
        other = rough["deflection"][0]
        found["estimated_error"] = (abs(other / own - 1) if own and other else None, "")
    series = values.curves(job, window, model, limit)
    found |= dict(values.first_yield(window, model, coarse)) | dict(values.extent(window, model))
    probes = [values.probe(job, window, model, state, point) for point in job.case.probes]
    return job.analysis(found, window.placements, probes, series)
