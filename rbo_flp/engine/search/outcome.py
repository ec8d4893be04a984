"""From what a search found to a Result."""

from dataclasses import replace

import numpy as np

from rbo_flp.engine.search.clock import Clock
from rbo_flp.engine.search.options import Options
from rbo_flp.engine.search.state import Search
from rbo_flp.engine.second_stage.adversary import Adversary
from rbo_flp.engine.second_stage.certificate import certify
from rbo_flp.engine.second_stage.recourse import TOLERANCE, Allocation
from rbo_flp.problem.checks import Bools
from rbo_flp.problem.instance import site_names
from rbo_flp.results.result import Result


def of_design(
    adversary: Adversary, design: Bools, scenario: Allocation, method: str, clock: Clock
) -> Result:
    """One design in one scenario."""
    recourse, instance = adversary.recourse, adversary.recourse.instance
    scenario = certify(recourse, scenario, float(instance.fixed_cost @ design))
    flow = np.zeros(recourse.unit_cost.shape)
    flow[scenario.customer, scenario.source] = scenario.amount
    result = Result(
        instance=instance,
        model=recourse.model,
        gamma=adversary.gamma,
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
    )
    return replace(result, lower_bound=result.total_cost)


def of_search(search: Search, options: Options) -> Result:
    worst = search.adversary.without_idle_failures(search.design, search.worst)
    result = of_design(search.adversary, search.design, worst, options.method, search.clock)
    stopped = "interrupted" if search.clock.interrupted else "time_limit"
    exact = search.lower >= search.upper * (1 - TOLERANCE)
    candidate = search.candidate
    if candidate and (search.closed or candidate.least_cost >= search.target):
        candidate = None
    elif candidate:
        candidate = candidate._replace(least_cost=max(candidate.least_cost, search.lower))
    return replace(
        result,
        status="optimal" if search.closed else stopped,
        lower_bound=result.total_cost if exact else min(search.lower, result.total_cost),
        formulation=options.formulation if options.method.startswith("ccg") else None,
        candidate=candidate,
        _iterations=tuple(search.history),
        **search.question.arguments(),
    )
