"""From what a search found to a Result."""

from dataclasses import replace

import numpy as np

from rbo_flp.engine.search.clock import Clock
from rbo_flp.engine.search.options import Options
from rbo_flp.engine.search.state import Search
from rbo_flp.engine.second_stage.adversary import Adversary
from rbo_flp.engine.second_stage.certificate import certify
from rbo_flp.engine.second_stage.recourse import TOLERANCE, Allocation, Recourse
from rbo_flp.engine.second_stage.watch import Watch
from rbo_flp.problem.checks import Bools
from rbo_flp.problem.errors import Stop
from rbo_flp.problem.instance import site_names
from rbo_flp.problem.question import Question
from rbo_flp.results.result import Result


def of_design(
    question: Question,
    adversary: Adversary,
    design: Bools,
    scenario: Allocation,
    method: str,
    clock: Clock,
) -> Result:
    """One design in one scenario."""
    recourse, instance = adversary.recourse, adversary.recourse.instance
    scenario = certify(recourse, scenario, float(instance.fixed_cost @ design))
    flow = np.zeros(recourse.unit_cost.shape)
    flow[scenario.customer, scenario.source] = scenario.amount
    result = Result(
        instance=instance,
        model=question.model,
        operator=question.operator,
        events=question.events,
        gamma=question.gamma,
        happened=_happened(question, design, scenario.survivors),
        method=method,
        formulation=None,
        status="optimal",
        open=site_names(instance, design),
        keep_open=(),
        protected=site_names(instance, adversary.protected),
        disrupted=site_names(instance, design & ~scenario.survivors),
        lower_bound=0.0,
        guaranteed_service=adversary.guaranteed_service(design),
        seconds=clock.elapsed,
        _x=flow[:, :-1].copy(),
        _u=flow[:, -1].copy(),
        _iterations=(),
        _normal_second_stage=_normal_second_stage(recourse, design),
    )
    return replace(result, lower_bound=result.total_cost)


def of_search(search: Search, options: Options) -> Result:
    worst = search.adversary.without_idle_failures(search.design, search.worst)
    result = of_design(
        search.question, search.adversary, search.design, worst, options.method, search.clock
    )
    stopped = "interrupted" if search.clock.interrupted else "time_limit"
    exact = search.lower >= search.upper * (1 - TOLERANCE)
    candidate = search.candidate
    if candidate and (search.closed or candidate.least_cost >= search.target):
        candidate = None
    elif candidate:
        candidate = candidate._replace(least_cost=max(candidate.least_cost, search.lower))
    result = replace(
        result,
        status="optimal" if search.closed else stopped,
        formulation=options.formulation if options.method.startswith("ccg") else None,
        candidate=candidate,
        _iterations=tuple(search.history),
        **search.question.arguments(),
    )
    bound = result.objective if exact else min(search.lower, result.objective)
    return replace(result, lower_bound=bound)


def _happened(question: Question, design: Bools, survivors: Bools) -> tuple[str, ...]:
    if question.events is None:
        return ()
    chosen = question.threats.behind(design, design & ~survivors, question.gamma)
    return tuple(question.threats.names[k] for k in chosen or ())


def _normal_second_stage(recourse: Recourse, design: Bools) -> float:
    """A result must have it, so it is solved even after the time limit."""
    try:
        return recourse(design).cost
    except Stop:
        return recourse.allocate(design, Watch()).cost
