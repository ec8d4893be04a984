"""Simulated annealing over designs: open a site, close one, or swap one for a neighbour."""

from typing import NamedTuple

import numpy as np

from rbo_flp.engine.fast.designs.probing import Probe, worst_found
from rbo_flp.engine.second_stage.compiled import Kernel, inner_routine
from rbo_flp.engine.second_stage.failures import SOME_THREAT
from rbo_flp.engine.second_stage.paths import SOME_METER, SOME_NETWORK, Array, Meter, Network


class Moves(NamedTuple):
    """What a step may do, under the planner's rules."""

    fixed_cost: Array
    opening: Array  # how likely each site is to be tried; zero if it may not open
    closing: Array
    nearness: Array  # sites × sites: how likely the column is to replace the row
    fewest: int
    most: int
    budget: float


class Walk(NamedTuple):
    """Where the search stands. It is changed in place, so it can be taken up again."""

    design: Array
    best: Array
    cost: Array  # of those two, as far as the quick adversary can tell
    probe: Probe


def _anneal(
    network: Network, moves: Moves, walk: Walk, chance: Array, heat: float, meter: Meter
) -> None:
    """One step for each row of random numbers in `chance`. `heat` is a share of the cost."""
    design, weight = walk.design, np.zeros(len(walk.design))
    for kind, first, second, luck in chance:
        trial = design.copy()
        if walk.cost[0] < np.inf:  # otherwise the design itself is yet to be judged
            _change(moves, trial, weight, kind, first, second)
        fixed, opened, same = 0.0, 0, walk.cost[0] < np.inf
        for j in range(len(trial)):
            fixed, opened = fixed + moves.fixed_cost[j] * trial[j], opened + trial[j]
            same &= trial[j] == design[j]
        if same or fixed > moves.budget or not moves.fewest <= opened <= moves.most:
            continue

        # Drawing the bar first lets the adversary stop as soon as it is passed.
        bar = walk.cost[0] * (1 - heat * np.log(1 - luck))
        cost = fixed + worst_found(network, trial, walk.probe, bar - fixed, meter)
        if meter.stopped[0]:
            return
        if cost < bar * (1 - 1e-12):
            for j in range(len(trial)):
                design[j] = trial[j]
                walk.best[j] = trial[j] if cost < walk.cost[1] else walk.best[j]
            walk.cost[0], walk.cost[1] = cost, min(cost, walk.cost[1])


@inner_routine
def _change(
    moves: Moves, design: Array, weight: Array, kind: float, first: float, second: float
) -> None:
    """A tenth of all steps only close, and a tenth only open. Most swap with a neighbour."""
    closed = -1
    if kind < 0.9:
        for j in range(len(design)):
            weight[j] = moves.closing[j] * design[j]
        closed = _draw(weight, first)
    if kind > 0.1:
        for j in range(len(design)):
            near = moves.nearness[closed, j] if closed >= 0 and kind < 0.7 else 1.0
            weight[j] = moves.opening[j] * near * (not design[j])
        opened = _draw(weight, second)
        if opened >= 0:
            design[opened] = True
    if closed >= 0:
        design[closed] = False


@inner_routine
def _draw(weight: Array, chance: float) -> int:
    """An index, in proportion to the weights; −1 if they are all zero."""
    total = 0.0
    for each in weight:
        total += each
    left = total * chance
    for j in range(len(weight)):
        left -= weight[j]
        if left < 0:
            return j
    return -1


_VECTOR, _MASK, _TABLE = np.zeros(1), np.zeros(1, bool), np.zeros((1, 1))
anneal = Kernel(
    _anneal,
    SOME_NETWORK,
    Moves(_VECTOR, _VECTOR, _VECTOR, _TABLE, 0, 0, 0.0),
    Walk(_MASK, _MASK, _VECTOR, Probe(SOME_THREAT, np.zeros((1, 1), np.int64), 0, 0.0)),
    _TABLE,
    0.0,
    SOME_METER,
)
