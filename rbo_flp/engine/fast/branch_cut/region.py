"""A set of designs: one node of the tree."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rbo_flp.engine.second_stage.recourse import Recourse
from rbo_flp.problem.checks import Bools, Floats
from rbo_flp.problem.rules import Rules

SLACK = 1e-12  # of all demand; sums of capacities that differ by less count as equal


def count(sites: Bools) -> int:
    return int(np.count_nonzero(sites))  # several times as fast as a sum


class Group(NamedTuple):
    """Some sites, and how many of them are open."""

    sites: Bools
    fewest: int
    most: int


@dataclass(frozen=True, eq=False)
class Region:
    """The designs with must ≤ y ≤ may, whose groups' counts and capacity lie in given ranges."""

    must: Bools
    may: Bools
    groups: tuple[Group, ...]  # the first holds all sites
    capacity: tuple[float, float]

    @property
    def free(self) -> Bools:
        return self.may & ~self.must

    def fixing(self, opened: Bools, closed: Bools) -> "Region":
        return replace(self, must=self.must | opened, may=self.may & ~closed)

    def counting(self, sites: Bools, fewest: int, most: int) -> "Region":
        groups = list(self.groups)
        for k, known in enumerate(groups):
            if (known.sites == sites).all():
                groups[k] = Group(sites, max(fewest, known.fewest), min(most, known.most))
                break
        else:
            groups.append(Group(sites, fewest, most))
        return replace(self, groups=tuple(groups))

    def tightened(self, recourse: Recourse, rules: Rules) -> "Region | None":
        """The same designs with narrower ranges, or None if there is plainly no design."""
        for sites, fewest, most in self.groups:
            if max(fewest, count(sites & self.must)) > min(most, count(sites & self.may)):
                return None

        # For each number of sites: the least and the most capacity, and the least fixed cost.
        free, fixed_cost = self.free, recourse.instance.fixed_cost
        sizes, base = np.sort(recourse.capacity[free]), recourse.capacity @ self.must
        smallest, largest = base + running_total(sizes), base + running_total(sizes[::-1])
        spent = fixed_cost @ self.must + running_total(np.sort(fixed_cost[free]))
        counts = count(self.must) + np.arange(len(spent))

        (everyone, fewest, most), (low, high) = self.groups[0], self.capacity
        slack = SLACK * recourse.demand
        fits = (smallest <= high + slack) & (largest >= low - slack)
        fits &= (fewest <= counts) & (counts <= most)
        fits &= spent <= rules.spending_limit * (1 + SLACK)
        if not len(possible := fits.nonzero()[0]):
            return None
        first, last = possible[0], possible[-1]
        low, high = max(low, smallest[first]), min(high, largest[last])
        groups = Group(everyone, int(counts[first]), int(counts[last])), *self.groups[1:]
        return Region(self.must, self.may, groups, (min(low, high), max(low, high)))


def running_total(values: Floats) -> Floats:
    """The sums of the first 0, 1, 2, … values."""
    return np.concatenate(([0.0], values)).cumsum()


def regimes(recourse: Recourse, gamma: int, rules: Rules) -> list[Region]:
    """All designs, split by whether capacity is always short, always ample, or in between."""
    everyone = np.ones_like(rules.kept)
    everything = Region(rules.kept, ~rules.barred, (Group(everyone, *rules.count),), (0.0, np.inf))
    many = everything.counting(everyone, gamma + 1, len(everyone))
    few = everything.counting(everyone, 0, gamma)  # these can be wiped out
    if not (recourse.surcharge and recourse.complete):
        return [many, few]
    short = recourse.demand
    ample = short + np.sort(recourse.capacity)[::-1][:gamma].sum()
    regions = [replace(many, capacity=c) for c in ((ample, np.inf), (0.0, short))]
    if gamma:  # with equal capacities, the count then fixes short(S)
        between = replace(many, capacity=(short * (1 + 2 * SLACK), ample))
        regions += [between.counting(everyone, k, k) for k in range(1, len(everyone) + 1)]
    return [*regions, few]
