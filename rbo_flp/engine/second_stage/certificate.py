"""An independent check of the allocation that a result reports, in the user's own units."""

import numpy as np

from rbo_flp.engine.second_stage.recourse import TOLERANCE, Allocation, Recourse
from rbo_flp.problem.errors import SolveError

CERTIFIED_TO = 1e-7  # as a share of the total cost. No price, however large, loosens it.


def certify(recourse: Recourse, allocation: Allocation, fixed_cost: float) -> Allocation:
    """`allocation` if it is feasible and meets its dual bound, or else its exact counterpart."""
    if not allocation.price.size:  # a user's own operator, whose flows are checked as they are made
        return allocation
    allowed = CERTIFIED_TO * (fixed_cost + allocation.cost)
    if _feasible(recourse, allocation) and _duality_gap(recourse, allocation) <= allowed:
        return allocation
    exact = recourse.allocate_exactly(allocation.survivors, recourse.watch)
    if abs(exact.cost - allocation.cost) > allowed:
        raise SolveError(
            f"Numerical trouble: an allocation was found to cost {allocation.cost:.12g}, but "
            f"exact arithmetic gives {exact.cost:.12g}. This is a fault in rbo-flp."
        )
    return exact


def _feasible(recourse: Recourse, allocation: Allocation) -> bool:
    demand, capacity = recourse.instance.demand, recourse.capacity * allocation.survivors
    placed = np.bincount(allocation.customer, allocation.amount, len(demand))
    load = np.bincount(allocation.source, allocation.amount, len(capacity) + 1)[:-1]
    dust = recourse.network.dust
    everyone_placed = (abs(placed - demand) <= TOLERANCE * demand + dust).all()
    return bool(everyone_placed and (load <= capacity * (1 + TOLERANCE) + dust).all())


def _duality_gap(recourse: Recourse, allocation: Allocation) -> float:
    """Of the LP whose penalties carry the surcharge."""
    cost, alive = recourse.network.cost, np.flatnonzero(allocation.survivors)
    price = np.minimum(allocation.price, cost[:, -1])
    site_price = (price[:, None] - cost[:, alive]).max(axis=0, initial=0)
    primal = cost[allocation.customer, allocation.source] @ allocation.amount
    dual = recourse.instance.demand @ price - recourse.capacity[alive] @ site_price
    rounding = float(np.finfo(float).eps) * primal  # counts against the allocation
    return float(abs(primal - dual) + rounding)
