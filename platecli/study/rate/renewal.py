"""The renewal thickness of a gauged plate: the least at which the case as given still passes."""

import math

from platecli.case.overrides import apply_overrides
from platecli.core.errors import Message
from platecli.core.model import Case
from platecli.core.names import Code, Method
from platecli.core.results import CaseResult, Renewal
from platecli.study.size.climb import Climb
from platecli.study.size.designs import Family
from platecli.study.size.trial import Trial, run_trial
from platecli.study.tasks import Task

_GAUGED = "plate.gauged"
_STEPS_IN_A_MM = 10
_THINNEST = 0.2  # of the nominal thickness


def renewal(task: Task, case: Case, as_gauged: CaseResult) -> tuple[Renewal, tuple[Message, ...]]:
    """The renewal thickness and its trials' faults. A thicker plate counts as no worse; other members stay."""
    assert task.source is not None
    nominal, gauged = case.inputs["plate"]["thickness"], case.deck.thickness
    tables = apply_overrides(task.source.tables, task.overrides)[0]
    if task.methods:
        tables = tables | {"analysis": tables.get("analysis", {}) | {"methods": list(map(Method, task.methods))}}
    source = task.source._replace(tables=tables)
    steps = range(math.ceil(max(_THINNEST * nominal, 0.5) * _STEPS_IN_A_MM), math.ceil(nominal * _STEPS_IN_A_MM))
    family = Family({}, 0.0, 1.0, sized=_GAUGED)
    climb = Climb(family, [*(step / _STEPS_IN_A_MM for step in steps), nominal])
    climb.trials.append(Trial(family.design(gauged), as_gauged))
    if not climb.trials[0].passes and gauged < nominal:
        climb.trials.append(run_trial(source, family.design(nominal), whole=True))
    while any(trial.passes for trial in climb.trials) and climb.open(math.inf):
        climb.trials += (run_trial(source, family.design(thickness)) for thickness in climb.next(math.inf, gauged, 1))
    faults = tuple(error for trial in climb.trials for error in trial.result.errors if error.code is Code.FAULT)
    least = min((trial.design.thickness for trial in climb.trials if trial.passes), default=None)
    thinner = (trial for trial in climb.trials if trial.design.thickness < (least or math.inf))
    beyond = max(thinner, key=lambda trial: trial.design.thickness, default=None)
    check = beyond and beyond.result.governing
    return Renewal(least, gauged, check.id if check else None), faults
