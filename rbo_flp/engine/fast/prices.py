"""Customer prices π for cuts. Any prices give a valid cut; these give strong ones."""

from collections.abc import Iterator

import numpy as np

from rbo_flp.engine.second_stage import paths
from rbo_flp.engine.second_stage.recourse import DUST, TOLERANCE, Allocation, Recourse
from rbo_flp.problem.checks import Floats

OUTSIZE = 1e3  # a surcharge this many times the mean cost of a unit makes poor cuts


def scenario_prices(recourse: Recourse, allocation: Allocation) -> Iterator[Floats]:
    """The scenario's own duals, or those of the least surcharge that serves as much."""
    mean = allocation.cost / (recourse.demand or 1.0)
    if not recourse.surcharge or (recourse.complete and recourse.surcharge <= OUTSIZE * mean):
        yield allocation.price
        return
    surcharge = 0.0
    while surcharge < recourse.surcharge:
        price, served = relaxed_prices(recourse, allocation.survivors * 1.0, 0.0, surcharge)
        enough = served >= allocation.served - TOLERANCE * recourse.demand
        if enough or not surcharge:
            yield price
        if enough:
            return
        surcharge = max(4 * surcharge, mean / 4, recourse.surcharge * TOLERANCE)
    yield allocation.price


def relaxed_prices(
    recourse: Recourse, working: Floats, short: float, surcharge: float, guess: Floats | None = None
) -> tuple[Floats, float]:
    """The duals, and the service, when site j works to the extent `working[j]`.

    Unmet demand beyond `short` pays the surcharge. Site prices start from `guess`. That needs
    all capacity to be used, so one more customer, to whom all routes are free, takes the rest.
    """
    network, sites = recourse.network, np.flatnonzero(working > 1e-6)
    cost = np.zeros((len(network.demand) + 1, len(sites) + 2))
    cost[:-1, :-2] = network.cost[:, sites]
    cost[:-1, -2], cost[:-1, -1] = network.penalty, network.penalty + surcharge
    capacity = np.append(recourse.capacity[sites] * working[sites], [short, 2 * recourse.demand])
    demand = np.append(network.demand, capacity.sum() - recourse.demand)
    capacity[-1] += 1e-10 * recourse.demand  # so that rounding never leaves too little
    relaxed = network._replace(
        cost=cost,
        demand=demand,
        capacity=capacity,
        share=np.append(np.where(working[sites] < 1, working[sites], np.inf), [np.inf, np.inf]),
        dust=DUST * recourse.demand,
    )
    start = np.zeros(len(capacity))
    if guess is not None:
        start[:-2] = guess[sites]
    flow, site_price, _ = paths.solve(
        relaxed, np.arange(len(sites) + 1), start, recourse.watch.meter
    )
    recourse.watch.check()
    # A customer's price is that of the dearest source that it has to use.
    price = np.where(flow.T > 0, cost + (site_price - site_price[-1]), 0)[:-1].max(axis=1)
    return np.minimum(price, network.penalty + surcharge), float(flow[:-2, :-1].sum())
