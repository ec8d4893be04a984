"""The cuts and attacks that a node's rows are made from, and how new cuts are found."""

import numpy as np
from numpy.typing import NDArray

from rbo_flp.engine.fast.branch_cut.attacks import Attack, attacks_on, normal_year
from rbo_flp.engine.fast.branch_cut.region import Region
from rbo_flp.engine.fast.branch_cut.rows import Sources
from rbo_flp.engine.fast.cuts import CutPool
from rbo_flp.engine.fast.prices import relaxed_prices
from rbo_flp.engine.search.state import Search
from rbo_flp.problem.checks import Bools, Floats

WINDOW = 120  # a node sees only this many cuts, those used last


class Separator:
    def __init__(self, search: Search, cuts: CutPool) -> None:
        self.search, self.cuts, self.recourse = search, cuts, search.recourse
        self._exposed = ~search.rules.protected
        self.weights = np.array([1 - search.weight, search.weight] if search.weight else [1.0])
        self._last_use, self._visits = np.zeros(0), 0

    def enter(self, region: Region) -> None:
        self.region, self._visits = region, self._visits + 1
        self.attacks = attacks_on(region, self.recourse, self.search.gamma, ~self._exposed)
        if self.search.weight:
            self.attacks.append(normal_year(region, self.recourse))
        self._attack_table = np.hstack(
            ([a[1:] for a in self.attacks], [a.chance for a in self.attacks])
        )

        unseen = np.full(len(self.cuts) - len(self._last_use), self._visits)
        self._last_use, usable = np.append(self._last_use, unseen), self.cuts.usable()
        self.window = usable[np.argsort(-self._last_use[usable], kind="stable")[:WINDOW]]
        if len(self.cuts) > 2 * WINDOW:
            self.cuts.keep(self.window)
            self._last_use, self.window = self._last_use[self.window], np.arange(len(self.window))

    def sources(self) -> Sources:
        exposed = self._exposed & self.region.may
        table, capacity = self.cuts.table, self.recourse.capacity
        return Sources(table, self._attack_table, capacity, exposed, self.weights)

    def note(self, heights: Floats, used: Bools) -> None:
        """Take in what solving the node's LP showed about the cuts in the window."""
        self._heights = heights.reshape(len(used), -1)
        useful = self.window[used]
        self._last_use[useful[useful < len(self._last_use)]] = self._visits

    def add_cuts(self, y: Floats) -> None:
        """One for each term of the objective, starting from its highest row."""
        for term in np.flatnonzero(self.weights):
            own = [attack.term == term for attack in self.attacks]
            heights = np.where(own, self._heights, -np.inf)
            k, plan = np.unravel_index(heights.argmax(), heights.shape)
            self._add_cut(y, self.window[k], self.attacks[plan])

    def _add_cut(self, y: Floats, cut: NDArray[np.intp], attack: Attack) -> None:
        """Let a known cut and an attack choose the failures, and price what is left."""
        worth = self._worth(cut, attack) * (1 - attack.chance)
        worth[~self._exposed] = -np.inf
        order, working = np.argsort(-y, kind="stable")[: np.count_nonzero(y)], np.zeros(len(y))
        working[order] = _survival(worth[order], y[order], attack) * (1 - attack.chance[order])

        recourse = self.recourse
        surcharge = recourse.surcharge if recourse.complete else 0.0
        short = attack.offset - attack.slope * recourse.capacity @ working if surcharge else 0.0
        # Just less than that goes unmet for free, so the prices are the highest that fit.
        short = max(0.0, float(short) - 1e-9 * recourse.demand)
        price, _ = relaxed_prices(recourse, working, short, surcharge, self.cuts.site_prices[cut])
        self.cuts.add(price)
        self.window = np.append(self.window, len(self.cuts) - 1)

    def highest_cut(self, sites: NDArray[np.intp], working: Floats) -> Floats:
        """For each row of `working`, which says how far each of `sites` works."""
        window, attack = self.window, self.attacks[0]
        constant = self.cuts.constant[window] - self.cuts.refund[window] * attack.offset
        return (constant - working @ self._worth(window, attack)[:, sites].T).max(axis=1)

    def _worth(self, cuts: NDArray[np.intp], attack: Attack) -> Floats:
        """What each site takes off these cuts, net of the refund that it forfeits."""
        refund = np.multiply.outer(self.cuts.refund[cuts] * attack.slope, self.recourse.capacity)
        return self.cuts.value[cuts] - refund


def _survival(worth: Floats, y: Floats, attack: Attack) -> Floats:
    """Read a falling `y` as a mix of nested designs: the chance that a site is open and spared."""
    if not attack.failures or not len(y):
        return y
    ahead = np.argsort(np.argsort(-worth, kind="stable"))
    rank = np.cumsum(ahead[None, :] < ahead[:, None], axis=1)  # of site j within the first k
    worthwhile = worth > (-np.inf if attack.exactly else 0)
    fails = np.triu(rank < attack.failures) & worthwhile[:, None]
    return np.maximum(0, y - fails @ (y - np.append(y[1:], 0)))
