"""When does RBO serve more? Three features of an instance, and a grid of draws over them."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from tqdm import tqdm

from rbo_flp.api import solve
from rbo_flp.book.experiments.comparison import cost_percentile
from rbo_flp.problem.instance import Instance
from rbo_flp.problem.question import MODELS
from rbo_flp.problem.recipe import paper_instance

GAMMA = 1


class Features(NamedTuple):
    """They have no units, so networks of any size and currency can be compared."""

    paying: float
    capacity: float
    fixed: float


GRID = [
    Features(*point)
    for point in product((0.1, 0.2, 0.3, 0.5, 0.75), (0.6, 1.2, 1.8, 3.0), (0.01, 0.1, 0.3))
]


def features(instance: Instance) -> Features:
    """Three ratios that say what kind of network this is: ``paying``, ``capacity`` and ``fixed``.

    They are the share of the routes that cost no more than the penalty, all capacity over all
    demand, and the cost of opening every site over that of serving nobody.
    """
    routes = np.isfinite(instance.cost).sum()
    capacity = math.inf if instance.unlimited else instance.capacity.sum()
    return Features(
        paying=_ratio((instance.cost <= instance.penalty[:, None]).sum(), routes),
        capacity=_ratio(capacity, instance.total_demand),
        fixed=_ratio(instance.fixed_cost.sum(), float(instance.penalty @ instance.demand)),
    )


def _ratio(part: float, whole: float) -> float:
    return float(part / whole) if whole else math.inf if part else 0.0


def draw_with(seed: int, wanted: Features) -> Instance:
    """A draw's map and demands, with its penalty, capacities and fixed costs scaled to suit."""
    draw = paper_instance(seed=seed, capacity_factor=wanted.capacity)
    draw = draw.replace(penalty=cost_percentile(draw, 100 * wanted.paying))
    return draw.replace(fixed_cost=draw.fixed_cost * wanted.fixed / features(draw).fixed)


def run_conditions(draws: int, workers: int = -1, progress: bool = True) -> pd.DataFrame:
    """Each model's share of the demand served at Γ = 1, with each draw scaled to a grid.

    The grid's columns are the share of the routes that are ``paying``, ``capacity`` over demand,
    and the ``fixed`` cost of every site over the cost of serving nobody.
    """
    from joblib import Parallel, delayed

    jobs = Parallel(workers, return_as="generator")(delayed(_draw)(s) for s in range(draws))
    return pd.DataFrame(
        row for rows in tqdm(jobs, "draws", draws, disable=not progress) for row in rows
    )


def _draw(seed: int) -> list[dict[str, float]]:
    rows = []
    for point in GRID:
        instance = draw_with(seed, point)
        row = {"seed": seed, **point._asdict()}
        for model in MODELS:
            result = solve(instance, GAMMA, model=model, gap=0, progress=False)
            if result.status == "interrupted":
                raise KeyboardInterrupt
            row[f"{model}_served"] = result.served / instance.total_demand
        rows.append(row)
    return rows
