"""Plans of attack that work against every design of a region.

Against a fractional design the adversary is weak: failing a site that is half open removes only
half a site. But if at most Γ sites of some group are open, it can fail the whole group. If at
most 2Γ are, it can fail each with a chance of one half. So counts in groups sharpen the bound.
"""

from typing import NamedTuple

import numpy as np

from rbo_flp.engine.fast.branch_cut.region import SLACK, Region, count, running_total
from rbo_flp.engine.second_stage.recourse import Recourse
from rbo_flp.problem.checks import Bools, Floats

MOST_PLANS = 24
WORST, NORMAL = 0, 1  # the terms of the objective; each has an η of its own


class Attack(NamedTuple):
    """Site j fails with `chance[j]`; then `failures` more do, the most valuable that are left.

    Every survivor set that this leaves has short(S) ≤ offset − slope · C(S).
    """

    chance: Floats
    failures: int
    exactly: bool  # or else: at most
    offset: float
    slope: float
    term: int = WORST


def attacks_on(region: Region, recourse: Recourse, gamma: int, protected: Bools) -> list[Attack]:
    """RBO's refund is concave in C(S), so a chord over the region makes the cuts linear."""
    (low, high), demand = region.capacity, recourse.demand
    sizes = np.sort(recourse.capacity[region.may & ~protected])
    least_lost, most_lost = running_total(sizes), running_total(sizes[::-1])
    lowest = low - most_lost[min(gamma, len(sizes))]
    chord = _chord(lowest, high, demand)
    attacks = [Attack(*plan, False, *chord) for plan in _plans(region, gamma, protected)]

    # Where the chord lies above short(S), it does less so for a known number of failures.
    sure = min(gamma, max(0, region.groups[0].fewest - count(region.may & protected)))
    loose = recourse.surcharge and recourse.complete and lowest < demand < high
    for r in range(0 if loose else max(1, sure), sure + 1):
        chord = _chord(low - most_lost[r], high - least_lost[r], demand)
        attacks.append(Attack(np.zeros(len(protected)), r, True, *chord))
    return attacks


def normal_year(region: Region, recourse: Recourse) -> Attack:
    """Nothing fails."""
    chord = _chord(*region.capacity, recourse.demand)
    return Attack(np.zeros(len(region.must)), 0, False, *chord, NORMAL)


def _plans(region: Region, gamma: int, protected: Bools) -> list[tuple[Floats, int]]:
    """Ways to spend some of Γ on groups: each site's chance to fail, and the failures left."""
    plans: list[tuple[Floats, int]] = [(np.zeros(len(protected)), gamma)]
    exposed, safe = region.may & ~protected, region.must & protected
    for sites, _, most in reversed(region.groups):
        targets, most = sites & exposed, most - count(sites & safe)
        if not 0 < most < count(targets):
            continue  # the count says nothing
        for chance, left in list(plans):
            if left and (left == gamma or len(plans) < MOST_PLANS):
                more = targets * min(1.0, left / most)
                plans.append((np.maximum(chance, more), max(0, left - most)))
    return plans


def _chord(low: float, high: float, demand: float) -> tuple[float, float]:
    """A line above short(S) for low ≤ C(S) ≤ high, with room for rounding."""
    margin = 4 * SLACK * demand
    if high <= demand:
        return demand + margin, 1.0
    if low >= demand:
        return margin, 0.0
    low = max(low, 0.0)
    slope = (demand - low) / (high - low)
    return slope * high + margin, slope
