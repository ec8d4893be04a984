"""From a cut and an attack to a row η ≥ b + a·y, which covers every scenario at once.

Prices π give Q(S) ≥ b − Σ_{j∈S} w_j, so a design's worst case is at least b − w·y plus the sum
of its Γ largest w_j. That sum is submodular in y: ordering the sites by y and crediting each
with what it adds gives a valid linear bound, and the best one at that y.

A row is stored as (a, b, term). It bounds that term's η, and includes the term's weight.
"""

from typing import NamedTuple

import numpy as np

from rbo_flp.engine.fast.branch_cut.simplex import (
    Tableau,
    add_row,
    drop_slackest_rows,
    empty_tableau,
    optimise,
    read_solution,
)
from rbo_flp.engine.second_stage.compiled import Kernel, inner_routine
from rbo_flp.engine.second_stage.failures import sort_by
from rbo_flp.engine.second_stage.paths import SOME_METER, Array, Meter, spend

SHORTLIST = 40  # pairs of a cut and an attack that are watched between two looks at all pairs
ROWS_IN_A_ROUND = 4
LOOSE_ROWS = 20  # kept in the LP although they do not bind
RANGE = -1  # in place of a term, for a row 0 ≥ b + a·y


class Sources(NamedTuple):
    """What rows are made from."""

    cuts: Array  # rows of (d·π, λ, v)
    attacks: Array  # rows of (failures, exactly, offset, slope, term), then each site's chance
    capacity: Array
    exposed: Array
    weights: Array  # of the terms


class NodeLP(NamedTuple):
    """Its variables are the free sites' y, then each η in units of `unit`, then an excess."""

    tableau: Tableau
    free: Array
    must: Array
    unit: float
    ranges: int  # the rows in the first slots are ranges: the excess stands in η's place
    rows: Array  # one for each slot, over all sites
    scale: Array  # what each was divided by
    dual: Array
    y: Array
    order: Array  # the sites by falling y


@inner_routine
def _make_row(sources: Sources, k: int, plan: int, order: Array, y: Array, row: Array) -> float:
    """Fill in the row of cut k under attack `plan`, for the sites in `order`. Returns b + a·y."""
    cut, attack, capacity = sources.cuts[k], sources.attacks[plan], sources.capacity
    failures, refund_rate, largest = int(attack[0]), cut[1] * attack[3], row[len(y) + 2 :]
    weight, row[len(y) + 1] = sources.weights[int(attack[4])], attack[4]
    floor = 0.0
    if attack[1] and failures:  # each of them removes at least the least worth
        floor = np.inf
        for j in range(len(y)):
            worth = cut[2 + j] - refund_rate * capacity[j]
            floor = worth if sources.exposed[j] & (worth < floor) else floor
    height = row[len(y)] = weight * (cut[0] - cut[1] * attack[2] + failures * floor)

    for rank in range(failures):
        largest[rank] = 0.0
    for j in order:
        worth = (cut[2 + j] - refund_rate * capacity[j]) * (1 - attack[5 + j])
        # Site j joins the largest so far, and whichever drops out is taken off its credit.
        credit = dropped = max(0.0, worth - floor) * sources.exposed[j]
        for rank in range(failures):
            largest[rank], dropped = max(largest[rank], dropped), min(largest[rank], dropped)
        row[j] = weight * (credit - dropped - worth)
        height += row[j] * y[j]
    return height


@inner_routine
def _violation(
    lp: NodeLP, sources: Sources, window: Array, pair: int, order: Array, x: Array, row: Array
) -> float:
    """Fill in the row of a pair of a cut and an attack, and say how far it lies above its η."""
    plans = len(sources.attacks)
    height = _make_row(sources, window[pair // plans], pair % plans, order, lp.y, row)
    return height - x[len(lp.free) + int(row[len(lp.y) + 1])] * lp.unit


@inner_routine
def _enter(lp: NodeLP, row: Array, a: Array) -> None:
    sites = len(lp.y)
    constant, term = row[sites], int(row[sites + 1])
    scale = 0.0 if term == RANGE else lp.unit
    for j in range(sites):
        constant += row[j] * lp.must[j]
    for j in lp.free:
        scale = max(scale, abs(row[j]) / 100)
    scale = max(scale, abs(constant) / 1e4, 1e-100)
    for c, j in enumerate(lp.free):
        a[c] = -row[j] / scale
    for c in range(len(lp.free), len(a) - 1):
        a[c] = lp.unit / scale if c - len(lp.free) == term else 0.0
    a[-1] = 1 / scale if term == RANGE else 0.0
    slot = add_row(lp.tableau, a, constant / scale)
    if slot >= 0:
        lp.scale[slot] = scale
        for j in range(sites + 2):
            lp.rows[slot, j] = row[j]


def _solve_node(
    lp: NodeLP,
    given: Array,
    sources: Sources,
    window: Array,
    enough: float,
    tolerance: float,
    meter: Meter,
) -> tuple[Array, Array]:
    """Add the `given` rows, and then rows from the cuts in `window` while some is violated.

    It stops early at an objective that is `enough`. `tolerance` is a share of the way there.
    Returns the violation at the last y of every pair's row, and the cuts that gave rows.
    """
    y, order, tableau, plans = lp.y, lp.order, lp.tableau, len(sources.attacks)
    x, a = np.zeros(len(tableau.nonbasic)), np.zeros(len(tableau.nonbasic))
    row = np.zeros(2 * len(y) + 3)
    for k in range(len(given)):
        _enter(lp, given[k], a)

    above, used = np.zeros(len(window) * plans), np.zeros(len(window), np.bool_)
    shortlist, listed = np.zeros(SHORTLIST + 1, np.int64), 0
    for _ in range(200):
        spend(meter, optimise(tableau, enough) + 10 * len(y))
        read_solution(tableau, x, lp.dual)
        for c, j in enumerate(lp.free):
            y[j] = min(1.0, x[c]) if x[c] > 1e-9 else 0.0
        if tableau.cost[-1] >= enough or meter.stopped[0]:
            break
        drop_slackest_rows(tableau, lp.ranges, LOOSE_ROWS)
        sort_by(order, y)
        positive = 0
        while positive < len(y) and y[order[positive]] > 0:
            positive += 1

        bar = max(1e-8, tolerance * (enough - tableau.cost[-1])) * lp.unit
        for p in shortlist[:listed]:
            above[p] = _violation(lp, sources, window, p, order[:positive], x, row)
        sort_by(shortlist[:listed], above)
        if not listed or above[shortlist[0]] <= bar:
            listed = 0
            for p in range(len(above)):
                above[p] = _violation(lp, sources, window, p, order[:positive], x, row)
                if listed < SHORTLIST or above[p] > above[shortlist[listed - 1]]:
                    shortlist[listed] = p
                    sort_by(shortlist[: listed + 1], above)
                    listed = min(SHORTLIST, listed + 1)
            spend(meter, 3 * len(above) * (10 + positive))
            if above[shortlist[0]] <= bar:
                break
        for p in shortlist[: min(listed, ROWS_IN_A_ROUND)]:
            if above[p] > bar:
                _make_row(sources, window[p // plans], p % plans, order, y, row)
                _enter(lp, row, a)
                used[p // plans] = True
    return above, used


_VECTOR, _TABLE, _MASK, _WHOLE = np.zeros(1), np.zeros((1, 1)), np.zeros(1, bool), np.arange(1)
_TABLEAU = empty_tableau(_VECTOR, 0, 1)
solve_node = Kernel(
    _solve_node,
    NodeLP(_TABLEAU, _WHOLE, _MASK, 0.0, 0, _TABLE, _VECTOR, _VECTOR, _VECTOR, _WHOLE),
    _TABLE,
    Sources(_TABLE, _TABLE, _VECTOR, _MASK, _VECTOR),
    _WHOLE,
    0.0,
    0.0,
    SOME_METER,
)
