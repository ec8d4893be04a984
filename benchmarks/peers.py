"""What a user would write instead: RO with every scenario enumerated, in Pyomo and in RSOME.

To be fair to them, they hold only the scenarios with exactly Γ failures (enough for RO), no
variables for failed sites, and no arcs that cost more than the penalty. Both run on HiGHS.
"""

from itertools import combinations

import numpy as np
import pyomo.environ as pyo
from rsome import ro

from rbo_flp import Instance
from rbo_flp.book.toys import optimum


def _scenarios(instance: Instance, gamma: int) -> list[tuple[np.ndarray, ...]]:
    """For each scenario, its useful arcs: customers, sites, and the saving on the penalty."""
    saving, found = instance.penalty[:, None] - instance.cost, []
    for failed in combinations(range(saving.shape[1]), gamma):
        i, j = np.nonzero((saving > 0) & ~np.isin(np.arange(saving.shape[1]), failed))
        found.append((i, j, saving[i, j]))
    return found


def with_pyomo(instance: Instance, gamma: int) -> float:
    m = pyo.ConcreteModel()
    m.y = pyo.Var(range(len(instance.capacity)), within=pyo.Binary)
    m.eta, m.rows = pyo.Var(), pyo.ConstraintList()
    m.x = pyo.VarList(within=pyo.NonNegativeReals)
    for customers, sites, saving in _scenarios(instance, gamma):
        x = np.array([m.x.add() for _ in saving], dtype=object)
        for i in set(customers):
            m.rows.add(sum(x[customers == i]) <= instance.demand[i])
        for j in set(sites):
            m.rows.add(sum(x[sites == j]) <= instance.capacity[j] * m.y[j])
        m.rows.add(m.eta >= instance.penalty @ instance.demand - sum(saving * x))
    m.cost = pyo.Objective(expr=m.eta + sum(f * m.y[j] for j, f in enumerate(instance.fixed_cost)))
    return optimum(m)


def with_rsome(instance: Instance, gamma: int) -> float:
    m = ro.Model()
    y, eta = m.dvar(len(instance.capacity), "B"), m.dvar()
    m.min(instance.fixed_cost @ y + eta)
    for customers, sites, saving in _scenarios(instance, gamma):
        x = m.dvar(len(saving))
        m.st(x >= 0, np.eye(len(instance.demand))[customers].T @ x <= instance.demand)
        m.st(np.eye(len(instance.capacity))[sites].T @ x <= instance.capacity * y)
        m.st(eta >= instance.penalty @ instance.demand - saving @ x)
    m.solve(display=False)  # SciPy's HiGHS, at its default gap of 0.01%
    return float(m.get())
