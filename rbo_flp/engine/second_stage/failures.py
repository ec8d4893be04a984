"""The search for a design's worst disruption: depth first, undoing each failure on the way back.

Two bounds spare most scenarios. A site's customers can always fall back on nearby room or go
unmet, which limits the loss. And two failures whose reroutings share no site simply add up.
"""

from typing import NamedTuple

import numpy as np

from rbo_flp.engine.second_stage.compiled import Kernel, inner_routine, routine
from rbo_flp.engine.second_stage.paths import (
    SOME_METER,
    SOME_NETWORK,
    SOME_SITES,
    Array,
    Flows,
    Meter,
    Network,
    Number,
    allocate,
    cost_of,
    fail,
    outdate,
    restricted,
    spend,
)

ENDLESS = np.int64(2**62)  # a plain literal would be compiled for separately


class Snapshot(NamedTuple):
    start: Array  # site a's flows are the entries from start[a] up to start[a + 1]
    customer: Array
    amount: Array
    room: Array
    price: Array


class Threat(NamedTuple):
    gamma: int
    exposed: Array  # for each site of the design, whether it can fail
    nearest: Array  # for each customer, the sites of the design from the cheapest on
    forced: bool  # whether the operator ships even where that costs more than the penalty
    complete: bool  # whether every route exists


@routine
def snapshot(flows: Flows) -> Snapshot:
    start = np.zeros(len(flows.count) + 1, np.int64)
    for a in range(len(flows.count)):
        start[a + 1] = start[a] + flows.count[a]
    customer, amount = np.zeros(start[-1], np.int64), np.zeros(start[-1], flows.room.dtype)
    for a in range(len(flows.count)):
        flows.changed[a] = False
        for k in range(flows.count[a]):
            i = flows.customers[a, k]
            customer[start[a] + k], amount[start[a] + k] = i, flows.amount[a, i]
    return Snapshot(start, customer, amount, flows.room.copy(), flows.price.copy())


@inner_routine
def restore(flows: Flows, saved: Snapshot, everywhere: bool) -> None:
    """Go back to `saved`. If it is the latest snapshot, only the changed sites need that."""
    for a in range(len(flows.count)):
        flows.room[a], flows.price[a] = saved.room[a], saved.price[a]
        if everywhere or flows.changed[a]:
            for i in flows.customers[a, : flows.count[a]]:
                flows.amount[a, i] = 0
            flows.count[a] = saved.start[a + 1] - saved.start[a]
            for k in range(flows.count[a]):
                i = saved.customer[saved.start[a] + k]
                flows.customers[a, k], flows.amount[a, i] = i, saved.amount[saved.start[a] + k]
            flows.changed[a] = False
            outdate(flows, a)


@inner_routine
def loss_bound(network: Network, flows: Flows, threat: Threat, a: int, others: Number) -> Number:
    """w_a, such that Q(S∖R) ≤ Q(S) + Σ_{a∈R} w_a while R's other sites hold at most `others`."""
    needed, spare = others + network.capacity[a] - flows.room[a], 0 * network.dust
    for b in range(len(flows.room) - 1):
        if b != a and flows.room[b] > 0:
            spare += flows.room[b]

    loss = 0 * network.dust
    for i in flows.customers[a, : flows.count[a]]:
        fallback = network.penalty[i]
        if spare >= needed or (threat.forced and spare > 0):
            # Go outwards until the room passed is enough whichever other sites fail.
            found, farthest = 0 * network.dust, fallback
            for b in threat.nearest[i]:
                if b != a and flows.room[b] > 0:
                    found, farthest = found + flows.room[b], network.cost[i, b]
                    if found >= needed:
                        break
            if found >= needed:
                fallback = min(farthest, network.cost[i, -1])
            else:
                fallback = max(farthest, fallback) if threat.complete else network.cost[i, -1]
        loss += flows.amount[a, i] * (fallback - network.cost[i, a])
    return loss


@inner_routine
def sort_by(sites: Array, value: Array) -> None:
    """Largest value first."""
    for k in range(1, len(sites)):
        while k and value[sites[k]] > value[sites[k - 1]]:
            sites[k], sites[k - 1] = sites[k - 1], sites[k]
            k -= 1


@inner_routine
def _overlap(first: Array, second: Array) -> bool:
    shared = False
    for a in range(len(first) - 1):  # unmet demand, the last site, has room for both
        shared |= first[a] & second[a]
    return shared


@inner_routine
def _beats(cost: Number, worst: Number) -> bool:
    return cost > worst + worst / 10**12


def _search(
    whole: Network, sites: Array, threat: Threat, known: Number, cutoff: Number, meter: Meter
) -> tuple[Array, Number, Number, Number]:
    """The worst failures that cost more than `known`, or the first that cost `cutoff` or more.

    Also returns their cost, a cost that no scenario exceeds, and the highest price met. If
    no scenario beats `known`, that is the cost returned.
    """
    network = restricted(whole, sites)
    flows = allocate(network, np.zeros(len(sites) + 1, whole.cost.dtype), meter)
    failed, worst, ceiling = depth_first(network, flows, threat, known, cutoff, ENDLESS, meter)
    return failed, worst, ceiling, flows.peak[0]


@routine
def depth_first(
    network: Network,
    flows: Flows,
    threat: Threat,
    known: Number,
    cutoff: Number,
    patience: Number,
    meter: Meter,
) -> tuple[Array, Number, Number]:
    """It starts from the intact `flows`, and gives up after `patience` steps down."""
    size, number = len(network.capacity), network.cost.dtype
    worst, worst_failed = known, np.zeros(0, np.int64)
    if meter.stopped[0]:
        return worst_failed, worst, network.infinity
    if cost_of(network, flows) > worst:
        worst = cost_of(network, flows)

    # At depth t the sites failed[:t] are down, and candidates[t, tried[t] : total[t]] are left.
    depths = threat.gamma + 1
    candidates, failed = np.zeros((depths, size), np.int64), np.zeros(depths, np.int64)
    tried, total = np.zeros(depths, np.int64), np.zeros(depths, np.int64)
    cost, bound = np.zeros(depths, number), np.zeros((depths, size), number)
    # Two levels above the leaves: each single failure's loss, and the sites that it changed.
    alone, changed = np.zeros(size, number), np.zeros((size, size), np.bool_)
    measured = np.zeros(size, np.bool_)
    by_capacity = np.zeros(size, np.int64)
    for a in range(size - 1):
        if threat.exposed[a]:
            candidates[0, total[0]] = by_capacity[total[0]] = a
            total[0] += 1
    sort_by(by_capacity[: total[0]], network.capacity)

    saved, depth, arrived = [snapshot(flows)], 0, True
    while threat.gamma and worst < cutoff and patience > 0 and not meter.stopped[0]:
        left, queue, loss = threat.gamma - depth, candidates[depth, : total[depth]], bound[depth]
        if arrived:
            arrived, tried[depth], cost[depth] = False, 0, cost_of(network, flows)
            others = 0 * network.dust
            for a in by_capacity[: min(left - 1, total[0])]:
                others += network.capacity[a]
            for a in queue:
                paired = left == 1 and depth > 0 and measured[a] and measured[failed[depth - 1]]
                if paired and not _overlap(changed[a], changed[failed[depth - 1]]):
                    loss[a] = alone[a]
                else:
                    loss[a] = loss_bound(network, flows, threat, a, others)
                    spend(meter, size * (1 + flows.count[a] // 2))
            sort_by(queue, loss)
            spend(meter, 4 * len(network.demand) + len(queue) ** 2 // 4)
            if left == 2:
                for a in queue:
                    measured[a] = _beats(cost[depth] + loss[a] + loss[queue[0]], worst)
                    if measured[a]:
                        fail(network, flows, a, meter)
                        alone[a] = cost_of(network, flows) - cost[depth]
                        for b in range(size):
                            changed[a, b] = flows.changed[b]
                        restore(flows, saved[depth], False)
            continue

        if _beats(cost[depth] + _most_left(queue, loss, tried[depth], left), worst):
            failed[depth] = queue[tried[depth]]
            tried[depth], patience = tried[depth] + 1, patience - 1
            fail(network, flows, failed[depth], meter)
            here = cost_of(network, flows)
            spend(meter, 2 * len(network.demand))
            # Every depth counts, since under RBO one more failure can lower the cost.
            if here > worst and not meter.stopped[0]:
                worst, worst_failed = here, failed[: depth + 1].copy()
            if left == 1 or tried[depth] == len(queue):
                restore(flows, saved[depth], False)
            else:
                total[depth + 1] = len(queue) - tried[depth]
                for k in range(total[depth + 1]):
                    candidates[depth + 1, k] = queue[tried[depth] + k]
                saved.append(snapshot(flows))
                depth, arrived = depth + 1, True
        elif depth:
            saved.pop()
            depth -= 1
            restore(flows, saved[depth], True)
        else:
            break

    ceiling = worst
    if meter.stopped[0] or worst >= cutoff or patience <= 0:
        root, begun = candidates[0, : total[0]], max(0, tried[0] - 1)
        ceiling = cost[0] + _most_left(root, bound[0], begun, threat.gamma)
        ceiling = network.infinity if arrived and not depth else max(worst, ceiling)
    return worst_failed, worst, ceiling


@inner_routine
def _most_left(queue: Array, loss: Array, first: int, failures: int) -> Number:
    """The most that failures among queue[first:] can add."""
    most = 0 * loss[-1]
    for a in queue[first : first + failures]:
        if loss[a] > 0:
            most += loss[a]
    return most


SOME_THREAT = Threat(0, np.zeros(1, bool), np.zeros((1, 1), np.int64), False, False)
search = Kernel(_search, SOME_NETWORK, SOME_SITES, SOME_THREAT, 0.0, 0.0, SOME_METER)
