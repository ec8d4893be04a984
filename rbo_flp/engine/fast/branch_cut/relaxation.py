"""The LP of one node: min f·y + Σ η over a region, subject to rows η ≥ b + a·y."""

import math
from typing import NamedTuple

import numpy as np

from rbo_flp.engine.fast.branch_cut.attacks import WORST
from rbo_flp.engine.fast.branch_cut.region import SLACK, Region
from rbo_flp.engine.fast.branch_cut.rows import LOOSE_ROWS, RANGE, NodeLP, solve_node
from rbo_flp.engine.fast.branch_cut.separation import Separator
from rbo_flp.engine.fast.branch_cut.simplex import empty_tableau
from rbo_flp.engine.search.state import Search
from rbo_flp.problem.checks import Floats

UPPER = 1000.0  # the best design's cost, in the LP's units
OUT_OF_RANGE = 1e5  # what it costs to leave a range, so that the LP is never infeasible
CLOSE_ENOUGH = 0.03  # rows violated by less than this share of the gap are left out


class Point(NamedTuple):
    y: Floats
    eta: float  # that of the worst case
    bound: float
    reduced_cost: Floats


class Relaxation:
    def __init__(
        self, search: Search, separator: Separator, region: Region, rows: Floats | None
    ) -> None:
        """`rows` are inherited. Each holds only within the node's own region."""
        self._search, self._separator, self._region = search, separator, region
        rows = np.zeros((0, len(region.must) + 2)) if rows is None else rows
        free, ranges = np.flatnonzero(region.free), _ranges(search, region)
        self._waiting, unit = np.vstack([ranges, rows]), search.upper / UPPER
        cost = np.minimum(search.instance.fixed_cost[free] / unit, 1e6)
        cost = np.concatenate([cost, np.ones(len(separator.weights)), [OUT_OF_RANGE]])
        slots = len(ranges) + max(len(rows), min(len(free), 150) + 2 + LOOSE_ROWS) + 8
        self._lp = NodeLP(
            tableau=empty_tableau(cost, len(free), slots),
            free=free,
            must=region.must,
            unit=unit,
            ranges=len(ranges),
            rows=np.zeros((slots, len(region.must) + 2)),
            scale=np.ones(slots),
            dual=np.zeros(slots),
            y=region.must.astype(float),
            order=np.argsort(-(region.must.astype(int) + region.may), kind="stable"),
        )

    def solve(self) -> Point:
        """With all the rows that the known cuts give."""
        search, lp, separator = self._search, self._lp, self._separator
        watch, sources = search.recourse.watch, separator.sources()
        spent = search.instance.fixed_cost @ self._region.must
        enough = (search.target * (1 + 1e-9) - spent) / lp.unit
        found = solve_node(
            lp, self._waiting, sources, separator.window, enough, CLOSE_ENOUGH, watch.meter
        )
        watch.check()
        self._waiting = self._waiting[:0]
        separator.note(*found)
        return self._point()

    def _point(self) -> Point:
        """The bound is worked out from the multipliers, so it holds even if the LP went wrong."""
        lp, region, fixed_cost = self._lp, self._region, self._search.instance.fixed_cost
        binding = np.flatnonzero((lp.dual > 0) & lp.tableau.taken)
        rows, terms = lp.rows[binding, :-1], lp.rows[binding, -1]
        weight = lp.dual[binding] * lp.unit / lp.scale[binding]
        for term in range(len(self._separator.weights)):
            weight[terms == term] /= max(1.0, weight[terms == term].sum())
        mixed = weight @ rows
        reduced = fixed_cost + mixed[:-1]
        least = np.minimum(reduced * region.must, reduced * region.may).sum()
        bound = float(mixed[-1] + least - 1e-13 * (weight @ np.abs(rows).sum(axis=1)))
        if not math.isfinite(bound):
            bound, reduced = 0.0, np.zeros(len(reduced))
        y = lp.y.copy()
        normal = (weight * (terms > WORST)) @ (rows[:, :-1] @ y + rows[:, -1])
        return Point(y, bound - float(fixed_cost @ y + normal), bound, reduced)

    def useful_rows(self) -> Floats:
        lp = self._lp
        return lp.rows[lp.ranges :][lp.tableau.taken[lp.ranges :]]


def _ranges(search: Search, region: Region) -> Floats:
    """The region's ranges and the budget, as rows 0 ≥ b + a·y."""
    demand, budget = search.recourse.demand or 1.0, search.rules.budget
    share, (low, high) = search.recourse.capacity / demand, region.capacity
    slopes: list[Floats] = [-share, share]
    constants = [low / demand - SLACK, -high / demand - SLACK]
    for sites, fewest, most in region.groups:
        member = sites.astype(float)
        slopes += [-member, member]
        constants += [fewest, -most]
    if budget:
        slopes.append(np.minimum(search.instance.fixed_cost / budget, 1e3))
        constants.append(-1 - SLACK)
    a, b = np.array(slopes), np.array(constants)
    can_bind = np.maximum(a * region.must, a * region.may).sum(axis=1) + b > 0
    return np.column_stack([a, b, np.full(len(b), RANGE)])[can_bind]
