"""Screening: bound all 2^|F| designs at once, and examine only those that might win."""

import numpy as np

from rbo_flp.engine.fast.cuts import CutPool
from rbo_flp.engine.fast.local_search import descend, least_objective
from rbo_flp.engine.fast.tables import Tables, members
from rbo_flp.engine.search.state import Search

MAX_SITES = 24
BATCH = 12  # designs examined in one round
BLOCK = 20_000  # designs bounded between two looks at the clock


def screen(search: Search, cuts: CutPool) -> None:
    rules, gamma, sites = search.rules, search.gamma, len(search.design)
    tables = Tables(search, cuts)
    cuts.learn(search.recourse(~rules.barred))
    if sites > 12:  # a good design and its cuts, before the costly pass over all designs
        descend(search, cuts, rules.fullest())
    live, bound = tables.promising_designs()

    while True:
        promising = bound < search.target
        live, bound = live[promising], bound[promising]
        search.raise_lower(bound.min(initial=search.upper))
        search.record()
        if not len(live):
            return

        # Where cuts prune little, larger batches keep the bookkeeping small.
        known, size = len(cuts), min(len(live), BATCH * max(1, len(search.history) - 8))
        batch = np.argpartition(bound, size - 1)[:size]
        for k in sorted(batch, key=lambda k: (bound[k], k)):
            if bound[k] >= search.target:
                break
            design = members(live[k : k + 1], sites)
            least = least_objective(search, cuts, design, known)[0]
            if least[0] < search.target and rules.allow(design[0]):
                hint = cuts.bound(design, gamma, rules.protected)[1]
                cuts.learn(search.examine(design[0], hint[0]))
                if search.weight:
                    cuts.learn(search.recourse(design[0]))
            bound[k] = np.inf

        promising = bound < search.target
        live, bound = live[promising], bound[promising]
        if len(live) > 2**sites / (32 if search.recourse.complete else 4096):
            live, bound = tables.promising_designs(among=live)
        else:  # few designs are left, so apply the new cuts to them alone
            for start in range(0, len(live), BLOCK):
                search.clock.check()
                block = slice(start, start + BLOCK)
                designs = members(live[block], sites)
                fresh = least_objective(search, cuts, designs, known)[0]
                bound[block] = np.maximum(bound[block], fresh)
