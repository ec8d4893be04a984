"""Tables with an entry for every set of sites.

A set is numbered by its bits: site j is in set k when bit j of k is 1. A sum over a set is the
sum over its high bits plus the sum over its low bits, and those two lists are short.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rbo_flp.engine.fast.cuts import CutPool
from rbo_flp.engine.search.state import Search
from rbo_flp.engine.second_stage.compiled import Kernel, inner_routine
from rbo_flp.engine.second_stage.paths import Array
from rbo_flp.problem.checks import Bools, Floats

Numbers = NDArray[np.intp]
CUTS_AT_A_TIME = 16


def members(numbers: Numbers, sites: int) -> Bools:
    return (numbers[:, None] >> np.arange(sites)) & 1 == 1


class Tables:
    def __init__(self, search: Search, cuts: CutPool) -> None:
        self.search, self.cuts, self.sites = search, cuts, len(search.design)
        self._low_bits = min(self.sites, 9)  # a row of the table then stays in the fastest cache
        low, high = self._low_bits, self.sites - self._low_bits
        self._low, self._high = (members(np.arange(2**b), b).T.copy() * 1.0 for b in (low, high))
        self._second_stage = np.zeros((2**high, 2**low))  # the best cut for each survivor set
        self._applied = 0

    @property
    def least_cost(self) -> Floats:
        """A lower bound on Q(S) for each set S. A caller who knows a better one may enter it."""
        return self._second_stage.ravel()

    @cached_property
    def events(self) -> Numbers:
        return self.search.question.threats.closes @ (1 << np.arange(self.sites))

    def promising_designs(self, among: Numbers | None = None) -> tuple[Numbers, Floats]:
        """The allowed designs whose lower bound is below the target, and those bounds."""
        search, rules = self.search, self.search.rules
        self._apply_new_cuts()
        worst = self._second_stage.copy()
        for _ in range(search.gamma):
            search.clock.check()
            if search.question.events is None:
                lose_one_more(worst, self._low, ~rules.protected)
            else:
                self._lose_one_more_event(worst)
        if search.weight:
            worst *= 1 - search.weight
            worst += search.weight * self._second_stage
        high, low = self._half_sums(search.instance.fixed_cost)
        worst += high[:, None]
        worst += low
        bound = worst.ravel()
        if among is None:
            among = self._allowed(np.flatnonzero(bound < search.target))
        live = among[bound[among] < search.target]
        return live, bound[live]

    def _lose_one_more_event(self, table: Floats) -> None:
        before, (rows, columns) = table.copy(), map(np.arange, table.shape)
        for event in np.unique(self.events):
            self.search.clock.check()
            left = before[rows & ~(event >> self._low_bits)].take(columns & ~event, axis=1)
            np.maximum(table, left, out=table)

    def _allowed(self, designs: Numbers) -> Numbers:
        rules, bits = self.search.rules, 1 << np.arange(self.sites)
        designs = designs[designs & (bits @ (rules.kept | rules.barred)) == bits @ rules.kept]
        opened, (fewest, most) = np.bitwise_count(designs), rules.count
        designs = designs[(fewest <= opened) & (opened <= most)]
        high, low = self._half_sums(self.search.instance.fixed_cost)
        spent = high[designs >> self._low_bits] + low[designs & (len(low) - 1)]
        return designs[spent <= rules.spending_limit]

    def _apply_new_cuts(self) -> None:
        cuts = self.cuts
        for start in range(self._applied, len(cuts), CUTS_AT_A_TIME):
            self.search.clock.check()
            new = slice(start, start + CUTS_AT_A_TIME)
            (high, low), refund = self._half_sums(cuts.value[new]), cuts.refund[new].copy()
            short = self._shortage if refund.any() else self._second_stage  # then times zero
            apply_cuts(self._second_stage, cuts.constant[new, None] - high, low, refund, short)
        self._applied = len(cuts)

    @cached_property
    def _shortage(self) -> Floats:
        """short(S) = max over T of g(T) − C(S ∩ T), where g(T) is the demand confined to T."""
        recourse, instance = self.cuts.recourse, self.search.instance
        if recourse.complete:
            high, low = self._half_sums(recourse.capacity)
            short = recourse.demand - high[:, None] - low
            return np.maximum(0, short, out=short)
        reachable = np.isfinite(instance.cost) @ (1 << np.arange(self.sites))
        table = np.bincount(reachable, instance.demand, 2**self.sites).astype(float)
        halves = [table.reshape(-1, 2, 1 << j).swapaxes(0, 1) for j in range(self.sites)]
        for without, having in halves:  # this gives g
            self.search.clock.check()
            having += without
        for (without, having), capacity in zip(halves, recourse.capacity):
            self.search.clock.check()
            without[:], having[:] = (
                np.maximum(without, having),
                np.maximum(without, having - capacity),
            )
        return table.reshape(self._second_stage.shape)

    def sums(self, weights: Floats) -> Floats:
        """The sum of the sites' weights, for each set."""
        high, low = self._half_sums(weights)
        return (high[:, None] + low).ravel()

    def _half_sums(self, weights: Floats) -> tuple[Floats, Floats]:
        low_bits = self._low_bits
        return weights[..., low_bits:] @ self._high, weights[..., :low_bits] @ self._low


def _apply_cuts(table: Array, high: Array, low: Array, refund: Array, short: Array) -> None:
    for row in range(len(table)):
        for k in range(len(refund)):
            _apply_cut(table[row], high[k, row], low[k], refund[k], short[row])


@inner_routine
def _apply_cut(best: Array, base: float, value: Array, rate: float, short: Array) -> None:
    for column in range(len(best)):
        cut = base - value[column] - rate * short[column]
        best[column] = np.maximum(best[column], cut)


def _lose_one_more(table: Array, has: Array, exposed: Array) -> None:
    """Give each set the maximum over itself and the sets that lack one exposed site.

    `has[j]` is 1 in the columns that hold low site j. Going down through the rows, a set reads
    only smaller ones, which are still unchanged.
    """
    own, everywhere = np.zeros(table.shape[1]), np.ones(table.shape[1])
    for row in range(len(table) - 1, -1, -1):
        for column in range(len(own)):
            own[column] = table[row, column]
        for j in range(len(has)):
            if exposed[j]:
                _raise_to(table[row, 1 << j :], own, has[j, 1 << j :])
        for j in range(len(exposed) - len(has)):
            if exposed[len(has) + j] and row >> j & 1:
                _raise_to(table[row], table[row - (1 << j)], everywhere)


@inner_routine
def _raise_to(best: Array, other: Array, counts: Array) -> None:
    for k in range(len(best)):
        best[k] = np.maximum(best[k], other[k] * counts[k])


_TABLE = np.zeros((1, 1))
apply_cuts = Kernel(_apply_cuts, _TABLE, _TABLE, _TABLE, _TABLE[0], _TABLE)
lose_one_more = Kernel(_lose_one_more, _TABLE, _TABLE, np.zeros(1, bool))
