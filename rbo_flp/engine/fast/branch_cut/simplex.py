"""A dense dual simplex method, for small LPs that gain and lose rows all the time.

A node adds a few hundred rows, a handful at a time. Calling HiGHS for each handful took far
longer than the pivots. Nothing rests on this code being accurate: relaxation.py works out every
bound from the multipliers.

The LP is min cost·x, with cost ≥ 0, x ≥ 0, x_j ≤ 1 for the first `bounded` variables, and
rows a·x ≥ b. The slack of the row in slot k is variable number len(x) + k.
"""

from typing import NamedTuple

import numpy as np

from rbo_flp.engine.second_stage.compiled import inner_routine
from rbo_flp.engine.second_stage.paths import Array

TINY = 1e-9


class Tableau(NamedTuple):
    table: Array  # basic variable r is table[r, -1] + table[r, :-1] · (the nonbasic ones)
    cost: Array  # the objective, in the same form
    basic: Array  # the variable of each row; −1 where the row is not in use
    nonbasic: Array  # the variable of each column
    flipped: Array  # whether the tableau holds 1 − x_j in place of x_j
    taken: Array  # for each slot, whether it holds a row
    bounded: int


def empty_tableau(cost: Array, bounded: int, slots: int) -> Tableau:
    size = len(cost)
    return Tableau(
        table=np.empty((slots, size + 1)),
        cost=np.append(cost, 0.0),
        basic=np.full(slots, -1),
        nonbasic=np.arange(size),
        flipped=np.zeros(size, bool),
        taken=np.zeros(slots, bool),
        bounded=bounded,
    )


@inner_routine
def add_row(lp: Tableau, a: Array, b: float) -> int:
    """Returns the slot, or −1 if none is free. `a` is overwritten."""
    size, slot, r = len(a), 0, 0
    while slot < len(lp.taken) and lp.taken[slot]:
        slot += 1
    if slot == len(lp.taken):
        return -1
    while lp.basic[r] >= 0:
        r += 1
    new = lp.table[r]
    new[size] = -b
    for j in range(size):
        if lp.flipped[j]:
            new[size] += a[j]
            a[j] = -a[j]
    for c in range(size):
        new[c] = a[lp.nonbasic[c]] if lp.nonbasic[c] < size else 0.0
    for other in range(len(lp.basic)):
        if 0 <= lp.basic[other] < size:
            _add_multiple(new, lp.table[other], a[lp.basic[other]])
    lp.basic[r], lp.taken[slot] = size + slot, True
    return slot


@inner_routine
def drop_slackest_rows(lp: Tableau, first: int, keep: int) -> None:
    """Leave only `keep` rows that do not bind, besides those in the slots before `first`."""
    size = len(lp.nonbasic)
    while True:
        loose, slackest = 0, -1
        for r in range(len(lp.basic)):
            if lp.basic[r] >= size + first:
                loose += 1
                if slackest < 0 or lp.table[r, size] > lp.table[slackest, size]:
                    slackest = r
        if loose <= keep:
            return
        lp.taken[lp.basic[slackest] - size], lp.basic[slackest] = False, -1


@inner_routine
def optimise(lp: Tableau, enough: float) -> int:
    """Pivot until the optimum, or until the objective is `enough`. Returns the work done."""
    size, work = len(lp.nonbasic), 0
    for _ in range(100 + 5 * size):
        r = _most_violated(lp)
        if r < 0 or lp.cost[size] >= enough:
            break
        row = lp.table[r]
        if row[size] > 0:  # above 1, so 1 − x is below 0
            lp.flipped[lp.basic[r]] = not lp.flipped[lp.basic[r]]
            _add_multiple(row, row, -2.0)
            row[size] += 1
        # Among columns with nearly the least ratio, the largest pivot is the safest.
        least, column = np.inf, -1
        for c in range(size):
            if row[c] > TINY:
                least = min(least, (lp.cost[c] + TINY) / row[c])
        for c in range(size):
            fit = row[c] > TINY and lp.cost[c] <= least * row[c]
            if fit and (column < 0 or row[c] > row[column]):
                column = c
        if column < 0:
            break
        work += _pivot(lp, r, column)
    return work


@inner_routine
def read_solution(lp: Tableau, x: Array, dual: Array) -> None:
    size = len(x)
    for slot in range(len(dual)):
        dual[slot] = 0.0
    for c, variable in enumerate(lp.nonbasic):
        if variable < size:
            x[variable] = lp.flipped[variable]
        else:
            dual[variable - size] = max(0.0, lp.cost[c])
    for r, variable in enumerate(lp.basic):
        if 0 <= variable < size:
            x[variable] = 1 - lp.table[r, size] if lp.flipped[variable] else lp.table[r, size]


@inner_routine
def _most_violated(lp: Tableau) -> int:
    """For the length of its row, which takes far fewer pivots than the violation alone."""
    worst, highest = -1, 0.0
    for r, variable in enumerate(lp.basic):
        value = lp.table[r, -1] if variable >= 0 else 0.0
        violation = max(-value, value - 1) if variable < lp.bounded else -value
        if violation > TINY:
            length = TINY
            for c in range(len(lp.nonbasic)):
                length += abs(lp.table[r, c])
            if violation / length > highest:
                worst, highest = r, violation / length
    return worst


@inner_routine
def _pivot(lp: Tableau, r: int, column: int) -> int:
    row, pivot, rows = lp.table[r], lp.table[r, column], 2
    row[column] = -1.0
    for c in range(len(row)):
        row[c] *= -1 / pivot
    for other in range(-1, len(lp.basic)):
        if other < 0 or (other != r and lp.basic[other] >= 0):
            target = lp.cost if other < 0 else lp.table[other]
            factor, target[column] = target[column], 0.0
            _add_multiple(target, row, factor)
            rows += 1
    lp.basic[r], lp.nonbasic[column] = lp.nonbasic[column], lp.basic[r]
    return rows * len(row) // 2


@inner_routine
def _add_multiple(target: Array, source: Array, factor: float) -> None:
    for c in range(len(target)):
        target[c] += factor * source[c]
