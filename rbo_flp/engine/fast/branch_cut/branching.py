"""How to split a region: by the number of open sites, by that in a cluster, or by one site."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rbo_flp.engine.fast.branch_cut.region import Region
from rbo_flp.engine.fast.branch_cut.relaxation import Point
from rbo_flp.engine.fast.branch_cut.separation import Separator
from rbo_flp.engine.fast.geometry import rankings
from rbo_flp.engine.search.state import Search
from rbo_flp.problem.checks import Bools, Floats

INTEGRAL = 1e-6
OVERFLOW = 0.55  # a cluster's y may add up to this much more than its count


class Branch(NamedTuple):
    site: int
    direction: int  # 1 if the site was opened
    distance: float  # how far that moved y


Parts = list[tuple[Region, Branch | None]]


class Brancher:
    def __init__(self, search: Search, separator: Separator) -> None:
        self.search, self.separator = search, separator
        self.rankings, self.exposed = rankings(search.recourse), ~search.rules.protected
        # Pseudo-costs: how far closing (row 0) or opening (row 1) a site has raised the bound.
        self.gain, self.trials = np.zeros((2, 2, len(search.design)))

    def learn(self, branch: Branch, gain: float) -> None:
        self.gain[branch.direction, branch.site] += gain / branch.distance
        self.trials[branch.direction, branch.site] += 1

    def split(self, region: Region, point: Point) -> Parts:
        y, (everyone, fewest, most) = point.y, region.groups[0]
        if 0.1 < y.sum() % 1 < 0.9 and fewest < y.sum() < most:
            return _by_count(region, everyone, int(y.sum()))
        site, gain = self._best_site(region, y)
        # Where routes are missing and capacity is scarce, clusters promise much and give little.
        recourse = self.search.recourse
        if self.search.gamma and (recourse.complete or recourse.capacity @ y > 2 * recourse.demand):
            cluster, count, height = self._best_cluster(region, y)
            if (1 - self.search.weight) * height - point.eta > gain:
                return _by_count(region, cluster, count)
        one, none = np.arange(len(y)) == site, np.zeros(len(y), bool)
        return [
            (region.fixing(none, one), Branch(site, 0, max(0.05, y[site]))),
            (region.fixing(one, none), Branch(site, 1, max(0.05, 1 - y[site]))),
        ]

    def _best_site(self, region: Region, y: Floats) -> tuple[int, float]:
        """The site, and what fixing it is expected to add to the bound."""
        distance = np.maximum([y, 1 - y], INTEGRAL)
        usual = self.gain.sum() / max(1, self.trials.sum()) + 1e-9 * self.search.upper
        rate = (self.gain + usual) / (self.trials + 1)
        score = np.where(region.free, (rate * distance).prod(axis=0), -1)
        return int(score.argmax()), math.sqrt(score.max())

    def _best_cluster(self, region: Region, y: Floats) -> tuple[Bools, int, float]:
        """The cluster whose failure would cost most if its count were known; and that cost."""
        clusters, counts = self._clusters(y)
        gamma, support = self.search.gamma, np.flatnonzero(y)
        chance = gamma / np.maximum(counts, clusters @ y)
        working = y[support] * (1 - clusters[:, support] * np.minimum(1, chance)[:, None])
        height = self.separator.highest_cut(support, working)

        # A split must leave out some designs on either side.
        available = clusters & region.may
        height[available.sum(axis=1) <= counts] = -np.inf
        for group in region.groups:
            within = ~available[:, ~group.sites].any(axis=1)
            height[within & (group.most <= counts)] = -np.inf
            height[(clusters == group.sites).all(axis=1) & (group.fewest > counts)] = -np.inf
        k = height.argmax()
        return clusters[k].copy(), int(counts[k]), float(height[k])

    def _clusters(self, y: Floats) -> tuple[Bools, NDArray[np.intp]]:
        """For each ranking and count, the longest start that holds hardly more than the count."""
        gamma, at_risk = self.search.gamma, y * self.exposed
        everything = max(1, math.ceil(at_risk.sum() - OVERFLOW))
        counts = np.unique([gamma, gamma + 1, gamma + 2, everything])
        passed = np.empty(self.rankings.shape)
        np.put_along_axis(passed, self.rankings, at_risk[self.rankings].cumsum(axis=1), axis=1)
        clusters = (passed <= counts[:, None, None] + OVERFLOW) & self.exposed
        return clusters.reshape(-1, len(y)), np.repeat(counts, len(passed))


def _by_count(region: Region, sites: Bools, count: int) -> Parts:
    ranges = (0, count), (count + 1, len(sites))
    return [(region.counting(sites, *each), None) for each in ranges]
