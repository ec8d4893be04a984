"""A good design quickly: move to the neighbour that the cuts rate best, checking by LP."""

import numpy as np

from rbo_flp.engine.fast.cuts import CutPool
from rbo_flp.engine.search.state import Search
from rbo_flp.problem.checks import Bools, Floats


def least_objective(
    search: Search, cuts: CutPool, designs: Bools, first: int = 0
) -> tuple[Floats, Bools]:
    """Each design's bound by the cuts from number `first` on, and the survivors behind it."""
    bound, survivors = cuts.bound(designs, search.gamma, search.rules.protected, first)
    if search.weight:
        normal = cuts.bound(designs, 0, search.rules.protected, first)[0]
        bound = search.weight * normal + (1 - search.weight) * bound
    return designs @ search.instance.fixed_cost + bound, survivors


def descend(search: Search, cuts: CutPool, design: Bools) -> None:
    """Open or close one site at a time while that seems to help, then examine the result."""
    rules, flips = search.rules, np.eye(len(design), dtype=bool)
    cuts.learn(search.recourse(design))
    for _ in range(20 * len(design)):
        search.clock.check()
        designs = np.vstack([design, design ^ flips])
        designs = designs[rules.allow(designs)]
        total, survivors = least_objective(search, cuts, designs)
        best = int(total.argmin())
        # A bound is believed once the scenario behind it has been solved.
        if cuts.learn(search.recourse(survivors[best])):
            continue
        if search.weight and cuts.learn(search.recourse(designs[best])):
            continue
        if best == 0:
            if total[0] < search.target:
                cuts.learn(search.examine(design, survivors[0]))
            return
        design = designs[best]
