"""What it costs to plan for one operator and get another."""

from typing import Any

import numpy as np
import pandas as pd

from rbo_flp.api import evaluate, solve
from rbo_flp.engine.second_stage import paths
from rbo_flp.engine.second_stage.recourse import Recourse
from rbo_flp.problem.checks import Bools
from rbo_flp.problem.instance import Instance
from rbo_flp.problem.operators import Operator


def four_operators(instance: Instance) -> dict[str, Any]:
    """The paper's operator, one with three tiers of priority, a fair one and a careless one."""
    tiers = 1 + np.arange(len(instance.demand)) % 3
    return {
        "paper": Operator(),
        "priority": Operator(priority=tiers),
        "fair": fair,
        "careless": Operator(pessimistic=True),
    }


def fair(instance: Instance, working: Bools) -> Any:
    """Every customer gets the same share of its demand, as large as can be, at the least cost."""
    share = min(1, instance.capacity[working].sum() / instance.total_demand)
    # Not by `evaluate`, whose checks cost more than the flows: 20 sites need 100,000 calls.
    recourse, sites = Recourse(instance, "rbo"), working.nonzero()[0]
    rationed = recourse.network._replace(demand=share * instance.demand)
    shipped, *_ = paths.solve(rationed, sites, np.zeros(len(sites) + 1), recourse.watch.meter)
    flows = np.zeros(instance.cost.shape)
    flows[:, sites] = shipped[:-1].T
    return flows


def cross_operators(instance: Instance, gamma: int, operators: dict[str, Any]) -> pd.DataFrame:
    """The worst-case ``cost`` of the design ``planned`` for each operator, under each one ``met``.

    ``n_open`` counts that design's sites.
    """
    rows = []
    for planned, expected in operators.items():
        design = solve(instance, gamma, operator=expected, gap=0, progress=False).open
        for met, actual in operators.items():
            cost = evaluate(instance, design, gamma, operator=actual).total_cost
            rows.append({"planned": planned, "met": met, "cost": cost, "n_open": len(design)})
    return pd.DataFrame(rows)
