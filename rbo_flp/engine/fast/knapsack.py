"""v_j: the most that site j can earn when customer i pays π_i for each unit."""

import numpy as np

from rbo_flp.engine.second_stage.compiled import Kernel, inner_routine
from rbo_flp.engine.second_stage.paths import SOME_NETWORK, Array, Network


def _site_values(network: Network, price: Array) -> tuple[Array, Array]:
    """v, and the margin μ_j at which each site fills up."""
    customers, sites = len(price), len(network.capacity) - 1
    values, margin, demand = np.zeros(sites), np.zeros(customers), np.zeros(customers)
    site_price = np.zeros(sites)
    for j in range(sites):
        paying = 0
        for i in range(customers):
            margin[paying], demand[paying] = price[i] - network.cost[i, j], network.demand[i]
            paying += margin[paying] > 0
        values[j], site_price[j] = _fill(margin, demand, paying, network.capacity[j])
    return values, site_price


@inner_routine
def _fill(margin: Array, demand: Array, size: int, room: float) -> tuple[float, float]:
    """Serve the highest margins first. Splitting at a pivot, as quickselect does, saves a sort."""
    value, pivot = 0.0, 0.0
    while size and room > 0:
        pivot, above, level, earned = margin[size // 2], 0.0, 0.0, 0.0
        for k in range(size):
            higher = demand[k] if margin[k] > pivot else 0.0
            above, earned = above + higher, earned + higher * margin[k]
            level += demand[k] if margin[k] == pivot else 0.0
        fits = above <= room
        if fits:
            value += earned + pivot * min(level, room - above)
            room -= above + level
        undecided = 0
        for k in range(size):
            keep = margin[k] < pivot if fits else margin[k] > pivot
            margin[undecided], demand[undecided] = margin[k], demand[k]
            undecided += keep
        size = undecided
    return value, pivot if room <= 0 else 0.0


site_values = Kernel(_site_values, SOME_NETWORK, np.zeros(1))
