"""Lower bounds from LP duals: Q(S) ≥ d·π − Σ_{j∈S} v_j − λ·short(S), for every S."""

import numpy as np
from numpy.typing import NDArray

from rbo_flp.engine.fast.knapsack import site_values
from rbo_flp.engine.fast.prices import scenario_prices
from rbo_flp.engine.second_stage.compiled import Kernel
from rbo_flp.engine.second_stage.paths import Array
from rbo_flp.engine.second_stage.recourse import DUST, Allocation, Recourse
from rbo_flp.problem.checks import Bools, Floats


def cut_for(recourse: Recourse, price: Floats) -> tuple[float, Floats, float, Floats]:
    """(d·π, v, λ, μ) for any prices π. The bound is valid even if π is not optimal."""
    demand, penalty = recourse.network.demand, recourse.network.penalty
    price = np.minimum(price, penalty + recourse.surcharge) * (demand > 0)
    refund = min(recourse.surcharge, max(0.0, float((price - penalty).max())))
    value, site_price = site_values(recourse.network, price)
    rounding = 2 * DUST * (recourse.demand * price.max() + value.sum())
    return float(demand @ price - rounding), value, refund, site_price


class CutPool:
    """The cuts found so far for one recourse. They hold for every Γ and under any rules."""

    def __init__(self, recourse: Recourse) -> None:
        self.recourse = recourse
        self._table = np.zeros((64, len(recourse.capacity) + 2))  # rows of (d·π, λ, v)
        self._size = 0
        self.site_prices: list[Floats] = []  # μ of each cut, to start similar problems from
        self._sources: set[bytes] = set()

    def __len__(self) -> int:
        return self._size

    @property
    def table(self) -> Floats:
        return self._table[: self._size]

    @property
    def constant(self) -> Floats:
        return self._table[: self._size, 0]

    @property
    def refund(self) -> Floats:
        return self._table[: self._size, 1]

    @property
    def value(self) -> Floats:
        return self._table[: self._size, 2:]

    def add(self, price: Floats) -> None:
        if self._size == len(self._table):
            self._table = np.vstack([self._table, np.zeros_like(self._table)])
        constant, value, refund, site_price = cut_for(self.recourse, price)
        self.site_prices.append(site_price)
        row = self._table[self._size]
        row[0], row[1], row[2:] = constant, refund, value
        self._size += 1

    def learn(self, allocation: Allocation) -> bool:
        """Add the cut that is tight at this scenario. False if it is there already."""
        key = allocation.survivors.tobytes()
        if key in self._sources:
            return False
        for price in scenario_prices(self.recourse, allocation):
            self.add(price)
        self._sources.add(key)
        return True

    def keep(self, cuts: NDArray[np.intp]) -> None:
        """Forget all others. These are numbered anew, in their order."""
        self._table[: len(cuts)], self._size = self._table[cuts], len(cuts)
        self.site_prices = [self.site_prices[k] for k in cuts]
        self._sources.clear()

    def usable(self, first: int = 0) -> NDArray[np.intp]:
        """The cuts, from number `first` on, whose refund can be worked out from capacity alone."""
        cuts = np.arange(first, self._size)
        return cuts if self.recourse.complete else cuts[self.refund[cuts] == 0]

    def bound(
        self, designs: Bools, gamma: int, protected: Bools, first: int = 0
    ) -> tuple[Floats, Bools]:
        """For each design, a lower bound on its worst second stage, and the survivors behind it.

        Each cut from number `first` on fails the Γ sites that it values most.
        """
        capacity, table = self.recourse.capacity, self._table[self.usable(first)]
        # Where capacity is short, a failure also earns the refund, which changes the ranking.
        refunded = table[table[:, 1] > 0]
        worth = np.vstack([table[:, 2:], refunded[:, 2:] - refunded[:, [1]] * capacity])
        worth[:, protected] = 0
        order = np.argsort(-worth, axis=1, kind="stable")
        harmful = (worth > 0).sum(axis=1)
        table = np.vstack([table, refunded])
        return best_cut(designs, gamma, table, order, harmful, capacity, self.recourse.demand)


def _best_cut(
    designs: Array,
    gamma: int,
    table: Array,
    order: Array,
    harmful: Array,
    capacity: Array,
    demand: float,
) -> tuple[Array, Array]:
    """Row k of `table` fails the first Γ open sites among order[k, :harmful[k]]."""
    bounds, survivors = np.zeros(len(designs)), designs.copy()
    alive = np.zeros(len(capacity), np.bool_)
    for d in range(len(designs)):
        for k in range(len(table)):
            failures, value, left = 0, 0.0, 0.0
            for rank in range(len(capacity)):
                j = order[k, rank]
                fails = designs[d, j] & (failures < gamma) & (rank < harmful[k])
                alive[j], failures = designs[d, j] & ~fails, failures + fails
                value, left = value + alive[j] * table[k, 2 + j], left + alive[j] * capacity[j]
            bound = table[k, 0] - value - table[k, 1] * max(0.0, demand - left)
            if bound > bounds[d]:
                bounds[d] = bound
                for j in range(len(capacity)):
                    survivors[d, j] = alive[j]
    return bounds, survivors


_WHOLE = np.zeros((1, 1), np.int64)
best_cut = Kernel(
    _best_cut, np.zeros((1, 1), bool), 0, np.zeros((1, 1)), _WHOLE, _WHOLE[0], np.zeros(1), 0.0
)
