"""The allocation LP, solved by shortest paths over sites.

Unmet demand is one more site, the last. Every site has a price μ, which is zero while it has
room, and every customer is served where cost plus price is least. While some site holds too
much, we push the excess along the cheapest chain of sites to one with room, and raise the
prices on the way. A step from site a to site b moves the customer of a who minds least.

All this only adds and compares, so it needs no scaling, and it runs on exact decimals too.
"""

from typing import Any, NamedTuple

import numpy as np

from rbo_flp.engine.second_stage.compiled import Kernel, ask, inner_routine, lesser, routine

Array = Any  # of floats in compiled code; of decimals in exact arithmetic
Number = Any
POLL_EVERY = 2_000_000  # basic steps: a few milliseconds


class Network(NamedTuple):
    cost: Array  # customers × (sites + 1); the last column steers what goes unmet
    penalty: Array  # ρ, what unmet demand really costs
    demand: Array
    capacity: Array  # one for each column
    share: Array  # the most of any one demand that a column may take; infinite for a design
    dust: Number  # smaller quantities are rounding error
    infinity: Number


class Meter(NamedTuple):
    """How compiled code learns that it should stop."""

    poll: int  # the address of a `Poll`
    work: Array  # one entry: the steps since the last poll
    stopped: Array  # one entry


class Flows(NamedTuple):
    amount: Array  # sites × customers
    customers: Array  # the first count[a] entries of row a are those whom site a serves
    count: Array
    room: Array  # negative while a site holds too much
    price: Array  # infinite once a site has failed
    changed: Array  # the sites whose flows changed since this was last cleared
    peak: Array  # one entry: the highest price met, which bounds the rounding error
    offer: Array  # the costs, but infinite where a site has its full share of a customer
    step: Array  # sites × sites: the cost of moving one unit
    fresh: Array  # whether a row of `step` is up to date
    # The same for each block of a site's customers, so that a move needs no look at them all:
    block_step: Array
    block_fresh: Array
    # The search for a path:
    reach: Array  # the cost of the cheapest known path to each site
    toll: Array  # its price, or infinite once it is settled
    before: Array  # the site before it on that path
    mover: Array  # the customer who moves in from there


@inner_routine
def spend(meter: Meter, steps: int) -> None:
    meter.work[0] += steps
    if meter.work[0] > POLL_EVERY:
        meter.work[0] = 0
        meter.stopped[0] |= ask(meter.poll)


@routine
def restricted(network: Network, sites: Array) -> Network:
    """The network of `sites` alone, which are numbered anew in their order."""
    customers, columns = len(network.demand), len(sites) + 1
    cost = np.empty((customers, columns), network.cost.dtype)
    capacity, share = np.empty(columns, cost.dtype), np.empty(columns, cost.dtype)
    for a in range(columns):
        j = sites[a] if a < len(sites) else len(network.capacity) - 1
        capacity[a], share[a] = network.capacity[j], network.share[j]
        for i in range(customers):
            cost[i, a] = network.cost[i, j]
    demand, penalty = network.demand, network.penalty
    return Network(cost, penalty, demand, capacity, share, network.dust, network.infinity)


@routine
def allocate(network: Network, price: Array, meter: Meter) -> Flows:
    """The optimal flows. Prices must start at zero, unless all capacity is to be used."""
    (customers, sites), number = network.cost.shape, network.cost.dtype
    flows = Flows(
        amount=np.zeros((sites, customers), number),
        customers=np.empty((sites, customers), np.int64),
        count=np.zeros(sites, np.int64),
        room=network.capacity.copy(),
        price=price,
        changed=np.zeros(sites, np.bool_),
        peak=np.zeros(1, number),
        offer=network.cost.copy(),
        step=np.empty((sites, sites), number),
        fresh=np.zeros(sites, np.bool_),
        block_step=np.empty((sites, customers // _block_size(sites) + 1, sites), number),
        block_fresh=np.zeros((sites, customers // _block_size(sites) + 1), np.bool_),
        reach=np.zeros(sites, number),
        toll=np.zeros(sites, number),
        before=np.zeros(sites, np.int64),
        mover=np.zeros(sites, np.int64),
    )
    for i in range(customers):
        _place_regardless_of_room(network, flows, i)
    spend(meter, 3 * customers * sites + 2000)
    for a in range(sites):
        while flows.room[a] < -network.dust and flows.count[a] and not meter.stopped[0]:
            _push(network, flows, a, meter)
    for a in range(sites):
        if flows.room[a] <= network.dust:
            flows.room[a] = 0
    return flows


@inner_routine
def fail(network: Network, flows: Flows, site: int, meter: Meter) -> None:
    """Take `site` away, and make the flows optimal again."""
    flows.price[site], flows.room[site] = network.infinity, -network.infinity
    flows.changed[site] = True
    while flows.count[site] and not meter.stopped[0]:
        _push(network, flows, site, meter)


@inner_routine
def cost_of(network: Network, flows: Flows) -> Number:
    total, unmet = 0 * network.dust, len(flows.count) - 1
    for a in range(len(flows.count)):
        for i in flows.customers[a, : flows.count[a]]:
            total += flows.amount[a, i] * (network.penalty[i] if a == unmet else network.cost[i, a])
    return total


@inner_routine
def _place_regardless_of_room(network: Network, flows: Flows, i: int) -> None:
    left = network.demand[i]
    while left > network.dust or left == network.demand[i] > 0:
        best, least = 0, network.infinity
        for a in range(len(flows.price)):
            if flows.offer[i, a] + flows.price[a] < least:
                best, least = a, flows.offer[i, a] + flows.price[a]
        amount = min(left, network.demand[i] * network.share[best])
        _add(network, flows, best, i, amount)
        flows.room[best] -= amount
        left -= amount


@inner_routine
def _push(network: Network, flows: Flows, source: int, meter: Meter) -> None:
    """Move as much as fits along the cheapest path from `source` to a site with room."""
    end = _cheapest_path(network, flows, source, meter)
    before, mover = flows.before, flows.mover
    b = end
    while b != source:
        mover[b] = _who_minds_least(network, flows, before[b], b)
        b = before[b]

    amount, b = min(-flows.room[source], flows.room[end]), end
    while b != source:
        while before[b] != source and mover[before[b]] == mover[b]:
            before[b] = before[before[b]]  # a customer who would only pass through goes direct
        a, i = before[b], mover[b]
        allowed = network.demand[i] * network.share[b] - flows.amount[b, i]
        amount, b = min(amount, flows.amount[a, i], allowed), a

    b = end
    while b != source:
        _add(network, flows, before[b], mover[b], -amount)
        _add(network, flows, b, mover[b], amount)
        b = before[b]
    flows.room[source] += amount
    flows.room[end] -= amount
    if flows.room[end] <= network.dust:
        flows.room[end] = 0


@inner_routine
def _cheapest_path(network: Network, flows: Flows, source: int, meter: Meter) -> int:
    """Dijkstra's method. It returns the path's end, and raises the prices that it passed."""
    reach, toll, before, infinity = flows.reach, flows.toll, flows.before, network.infinity
    sites = len(reach)
    for b in range(sites):
        reach[b], toll[b] = infinity, flows.price[b]
    a, least, steps = source, infinity, 100 + 2 * sites
    reach[a] = 0
    while a == source or flows.room[a] <= network.dust:
        toll[a] = infinity
        if not flows.fresh[a]:
            steps += _update_steps(network, flows, a) * (8 + sites // 4)
        here, step = reach[a], flows.step[a]
        for b in range(sites):
            through = here + step[b]
            through = through if toll[b] < infinity else infinity
            before[b] += (a - before[b]) * (through < reach[b])  # much faster than an `if`
            reach[b] = lesser(reach[b], through)
        # On a tie the earlier site wins, so demand goes unmet only where that is cheaper.
        least = infinity
        for b in range(sites):
            if reach[b] + toll[b] < least:
                a, least = b, reach[b] + toll[b]
        steps += 10 + sites

    flows.peak[0] = max(flows.peak[0], least)
    for b in range(sites):
        if toll[b] != flows.price[b]:
            flows.price[b] = max(flows.price[b], least - reach[b])
            flows.peak[0] = max(flows.peak[0], flows.price[b])
    spend(meter, steps)
    return a


@inner_routine
def _block_size(sites: int) -> int:
    return max(16, sites)  # the blocks' steps then take no more memory than the costs


@inner_routine
def outdate(flows: Flows, a: int) -> None:
    """Forget all steps from site a."""
    flows.fresh[a] = False
    for k in range(flows.count[a] // _block_size(len(flows.count)) + 1):
        flows.block_fresh[a, k] = False


@inner_routine
def _update_steps(network: Network, flows: Flows, a: int) -> int:
    """Returns how many rows it read."""
    step, size, rows = flows.step[a], _block_size(len(flows.count)), 0
    for b in range(len(step)):
        step[b] = network.infinity
    for k in range((flows.count[a] + size - 1) // size):
        block = flows.block_step[a, k]
        if not flows.block_fresh[a, k]:
            for b in range(len(step)):
                block[b] = network.infinity
            for i in flows.customers[a, k * size : min(flows.count[a], (k + 1) * size)]:
                _lower(block, flows.offer[i], network.cost[i, a])
                rows += 1
            flows.block_fresh[a, k] = True
        _lower(step, block, 0 * network.dust)
        rows += 1
    flows.fresh[a] = True
    return rows


@inner_routine
def _lower(step: Array, offer: Array, now: Number) -> None:
    for b in range(len(step)):
        step[b] = lesser(step[b], offer[b] - now)


@inner_routine
def _who_minds_least(network: Network, flows: Flows, a: int, b: int) -> int:
    k = 0
    while flows.block_step[a, k, b] != flows.step[a, b]:
        k += 1
    for i in flows.customers[a, k * _block_size(len(flows.count)) : flows.count[a]]:
        if flows.offer[i, b] - network.cost[i, a] == flows.step[a, b]:
            return i
    return -1  # not reached: the step is one of these differences


@inner_routine
def _add(network: Network, flows: Flows, a: int, i: int, amount: Number) -> None:
    """Change what site a ships to customer i."""
    served, size = flows.customers[a], _block_size(len(flows.count))
    if flows.amount[a, i] == 0:
        served[flows.count[a]] = i
        flows.fresh[a] = flows.block_fresh[a, flows.count[a] // size] = False
        flows.count[a] += 1
    flows.amount[a, i] += amount
    flows.changed[a] = True
    if amount < 0 and flows.amount[a, i] <= network.dust:
        flows.amount[a, i] = 0
        flows.count[a] -= 1
        flows.fresh[a] = flows.block_fresh[a, flows.count[a] // size] = False
        for k in range(flows.count[a]):
            if served[k] == i:
                served[k], flows.block_fresh[a, k // size] = served[flows.count[a]], False
                break

    full = flows.amount[a, i] >= network.demand[i] * network.share[a] - network.dust
    offer = network.infinity if full else network.cost[i, a]
    if offer != flows.offer[i, a]:
        flows.offer[i, a] = offer
        for other in range(len(flows.fresh)):
            if flows.amount[other, i] != 0:
                outdate(flows, other)


def _solve(network: Network, sites: Array, price: Array, meter: Meter) -> tuple[Array, ...]:
    """The flows, the site prices and the highest price met, when only `sites` work."""
    flows = allocate(restricted(network, sites), price, meter)
    return flows.amount, flows.price, flows.peak


_VECTOR = np.zeros(1)
SOME_NETWORK = Network(np.zeros((1, 1)), _VECTOR, _VECTOR, _VECTOR, _VECTOR, 0.0, np.inf)
SOME_SITES = np.zeros(1, np.int64)
SOME_METER = Meter(0, np.zeros(1, np.int64), np.zeros(1, bool))
solve = Kernel(_solve, SOME_NETWORK, SOME_SITES, _VECTOR, SOME_METER)
