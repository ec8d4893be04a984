"""Screening with events, or with a user's own operator.

Every operator's allocation is open to RO, so RO's cuts still bound each survivor set from below.
Where they are loose, the exact cost of a survivor set goes into the same table, and so bounds
every design that can be reduced to that set.
"""

from dataclasses import replace

import numpy as np

from rbo_flp.engine.fast.cuts import CutPool
from rbo_flp.engine.fast.tables import Numbers, Tables, members
from rbo_flp.engine.search.state import Search
from rbo_flp.engine.second_stage.recourse import TOLERANCE
from rbo_flp.problem.checks import Floats
from rbo_flp.problem.operators import Operator, model_of

CUTS_A_ROUND = 12
LARGEST_BATCH = 8192  # designs between two passes over the table


def screen_listed(search: Search, cuts: CutPool) -> None:
    tables, sites = Tables(search, cuts), len(search.design)
    losses = _losses(search, tables)
    cuts.learn(cuts.recourse(~search.rules.barred))
    if _is_careless(search):
        tables.least_cost[:] = _pro_rata_cost(search, tables)
    live, bound = tables.promising_designs()
    size = CUTS_A_ROUND
    while True:
        search.raise_lower(bound.min(initial=search.upper))
        search.record()
        if not len(live):
            return

        batch = np.argpartition(bound, min(size, len(live)) - 1)[:size]
        batch = batch[np.lexsort([batch, bound[batch]])]
        for rank, number in enumerate(live[batch]):
            search.clock.check()
            worst = _settle(search, tables, number, number & ~losses)
            if rank < CUTS_A_ROUND:
                telling = [worst, number] if search.weight else [worst]
                for survivors in members(np.array(telling), sites):
                    cuts.learn(cuts.recourse(survivors))
        live, bound = tables.promising_designs(among=np.delete(live, batch))
        size = min(LARGEST_BATCH, size + size // 2)


def _settle(search: Search, tables: Tables, number: int, scenarios: Numbers) -> int:
    """Rule a design out, or make it the best. Returns the scenario that settled it."""
    least, sites = tables.least_cost, len(search.design)
    design = members(np.array([number]), sites)[0]
    worst = scenarios[least[scenarios].argmax()]
    if least[worst] >= search.cutoff(design, normal=least[number]):
        return worst

    if search.weight:
        least[number] = search.recourse(design).cost
    cutoff, scenarios = search.cutoff(design), np.unique(scenarios)
    if least[worst] >= cutoff:
        return worst
    for scenario in scenarios[np.argsort(-least[scenarios], kind="stable")]:
        search.clock.check()
        least[scenario] = search.recourse(members(scenario[None], sites)[0]).cost
        if least[scenario] >= cutoff:
            return scenario
    worst = scenarios[least[scenarios].argmax()]
    search.accept(design, search.recourse(members(worst[None], sites)[0]))
    return worst


def _is_careless(search: Search) -> bool:
    """Whether every allocation that serves the most suits the operator, who takes the dearest."""
    operator = search.question.operator
    if not (isinstance(operator, Operator) and operator.pessimistic and search.recourse.complete):
        return False
    return model_of(replace(operator, pessimistic=False), search.instance) == "rbo"


def _pro_rata_cost(search: Search, tables: Tables) -> Floats:
    """One such allocation, for each set: every site serves every customer in proportion."""
    instance, capacity = search.instance, search.recourse.capacity
    extra = instance.demand @ (instance.cost - instance.penalty[:, None])
    whole = np.maximum(tables.sums(capacity), instance.total_demand or 1)
    unserved = instance.demand @ instance.penalty
    cost = unserved * (1 - TOLERANCE) + tables.sums(capacity * extra) / whole
    return np.maximum(0, cost)


def _losses(search: Search, tables: Tables) -> Numbers:
    """Each set of sites that up to Γ events can close."""
    closable = np.zeros(len(tables.least_cost), bool)
    closable[0] = True
    for _ in range(search.gamma):
        losses = np.flatnonzero(closable)
        for event in tables.events:
            search.clock.check()
            closable[losses | event] = True
    return np.flatnonzero(closable)
