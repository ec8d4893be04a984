"""A good design quickly: move to the neighbour that the cuts rate best, checking by LP."""

import numpy as np

from rbo_flp.engine.fast.cuts import CutPool
from rbo_flp.engine.search.state import Search
from rbo_flp.problem.checks import Bools


def descend(search: Search, cuts: CutPool, design: Bools) -> None:
    """Open or close one site at a time while that seems to help, then examine the result."""
    rules, fixed_cost = search.rules, search.instance.fixed_cost
    flips = np.eye(len(design), dtype=bool)
    cuts.learn(search.recourse(design))
    for _ in range(20 * len(design)):
        search.clock.check()
        designs = np.vstack([design, design ^ flips])
        designs = designs[rules.allow(designs)]
        bound, survivors = cuts.bound(designs, search.gamma, rules.protected)
        total = designs @ fixed_cost + bound
        best = int(total.argmin())
        # A bound is believed once the scenario behind it has been solved.
        if cuts.learn(search.recourse(survivors[best])):
            continue
        if best == 0:
            if total[0] < search.target:
                cuts.learn(search.examine(design, survivors[0]))
            return
        design = designs[best]
