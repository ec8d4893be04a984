"""Which sites lie close together, judged by costs alone, since coordinates may be missing."""

import numpy as np
from numpy.typing import NDArray

from rbo_flp.engine.second_stage.recourse import Recourse
from rbo_flp.problem.checks import Floats

CENTRES = 50  # customers that clusters grow from


def nearness(recourse: Recourse) -> Floats:
    """For each site, weights that fall with the rank of each other site's distance from it."""
    cost = _sample(recourse, 300)
    cost = cost / (cost.max() or 1.0)
    products = cost.T @ cost
    distance = products.diagonal() - 2 * products  # squared, less a constant in each row
    rank = distance.argsort(axis=1, kind="stable").argsort(axis=1)
    return np.ascontiguousarray((2.0 + rank) ** -1.5)


def rankings(recourse: Recourse) -> NDArray[np.intp]:
    """Orders of the sites whose starts make clusters: outwards from a customer, or by size."""
    by_cost = _sample(recourse, CENTRES).argsort(axis=1, kind="stable")
    return np.vstack([by_cost, np.argsort(-recourse.capacity, kind="stable")])


def _sample(recourse: Recourse, customers: int) -> Floats:
    cost = recourse.instance.cost
    cost = cost[:: max(1, len(cost) // customers)]
    return np.minimum(cost, 1.5 * cost.max(where=np.isfinite(cost), initial=1e-300))
