"""A quick adversary. It proves nothing, but seldom misses the worst case by much.

Most designs fall to a disruption that hurt a similar one, so those are tried first. A design
that survives them meets the exact search, which is cut short.
"""

from typing import NamedTuple

import numpy as np

from rbo_flp.engine.second_stage.compiled import inner_routine, routine
from rbo_flp.engine.second_stage.failures import Threat, depth_first, restore, snapshot
from rbo_flp.engine.second_stage.paths import (
    Array,
    Flows,
    Meter,
    Network,
    allocate,
    cost_of,
    fail,
    restricted,
    spend,
)


class Probe(NamedTuple):
    threat: Threat  # against all sites
    attacks: Array  # rows of sites that failed together, with −1 for no site; the latest on top
    patience: int  # the failures that the search may try
    weight: float  # of the normal year


@routine
def worst_found(whole: Network, design: Array, probe: Probe, cutoff: float, meter: Meter) -> float:
    """The highest w·Q(y) + (1 − w)·Q(S) found, or the first that reaches `cutoff`."""
    sites, attacks = np.nonzero(design)[0], probe.attacks
    network, place = restricted(whole, sites), np.zeros(len(design) + 1, np.int64) - 1
    exposed = np.zeros(len(sites), np.bool_)
    for a in range(len(sites)):
        place[sites[a]], exposed[a] = a, probe.threat.exposed[sites[a]]
    gamma = min(probe.threat.gamma, exposed.sum())
    flows = allocate(network, np.zeros(len(sites) + 1), meter)
    worst, intact, source = cost_of(network, flows), snapshot(flows), -1
    normal, rest = probe.weight * worst, 1 - probe.weight
    cutoff = (cutoff - normal) / rest if rest else -np.inf
    loss, failed = np.zeros(len(sites)), np.zeros(gamma, np.int64)
    best = failed[:0].copy()

    # Prices give no warning of a shortage, so row −1 stands for failing the largest sites.
    for row in range(-1, len(attacks) if gamma else -1):
        if worst >= cutoff or meter.stopped[0] or (row >= 0 and attacks[row, 0] < 0):
            break
        for k in range(gamma):
            a = _highest(network.capacity, flows, exposed) if row < 0 else place[attacks[row, k]]
            if a < 0 or flows.room[a] < 0:  # that site is closed, or has failed already
                _estimate_losses(network, flows, loss, meter)
                a = _highest(loss, flows, exposed)
            fail(network, flows, a, meter)
            failed[k], cost = a, cost_of(network, flows)
            if cost > worst:
                worst, source, best = cost, row, failed[: k + 1].copy()
        restore(flows, intact, False)
        spend(meter, 4 * gamma * len(network.demand))

    if worst < cutoff and gamma and not meter.stopped[0]:
        nearest = _nearest_among(probe.threat.nearest, place, len(sites), meter)
        threat = Threat(gamma, exposed, nearest, probe.threat.forced, probe.threat.complete)
        found, cost, _ = depth_first(network, flows, threat, worst, cutoff, probe.patience, meter)
        if cost > worst:
            worst, source, best = cost, len(attacks) - 1, found
    if source >= 0:
        remember(attacks[: source + 1], sites, best)
    return normal + rest * worst


@inner_routine
def remember(attacks: Array, sites: Array, failed: Array) -> None:
    """Put sites[failed] on top. The last row drops out."""
    for k in range(attacks.shape[1]):
        for row in range(len(attacks) - 1, 0, -1):
            attacks[row, k] = attacks[row - 1, k]
        attacks[0, k] = -1
    for k in range(len(failed)):
        attacks[0, k] = sites[failed[k]]


@routine
def _nearest_among(nearest: Array, place: Array, sites: int, meter: Meter) -> Array:
    """The same orders, for the sites that have a place in the design."""
    among = np.empty((len(nearest), sites), np.int64)
    for i in range(len(nearest)):
        k = 0
        for j in nearest[i]:
            if place[j] >= 0:
                among[i, k], k = place[j], k + 1
    spend(meter, nearest.size)
    return among


@inner_routine
def _estimate_losses(network: Network, flows: Flows, loss: Array, meter: Meter) -> None:
    """What each site's customers would pay more at their next best site, at today's prices."""
    for a in range(len(loss)):
        loss[a], own = 0.0, flows.price[a]
        flows.price[a] = np.inf
        for i in flows.customers[a, : flows.count[a]]:
            cost, second = network.cost[i], np.inf
            for b in range(len(cost)):
                second = min(second, cost[b] + flows.price[b])
            loss[a] += flows.amount[a, i] * (second - cost[a])
        flows.price[a] = own
    spend(meter, network.cost.size)


@inner_routine
def _highest(value: Array, flows: Flows, exposed: Array) -> int:
    """Among the exposed sites that still work."""
    victim = -1
    for a in range(len(exposed)):
        if exposed[a] and flows.room[a] >= 0 and (victim < 0 or value[a] > value[victim]):
            victim = a
    return victim
