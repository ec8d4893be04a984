"""The pieces that the master and the subproblem share."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from rbo_flp.engine.search.options import why_no_master
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.operators import Operator, objective_of
from rbo_flp.problem.question import Question


class Data:
    """A question in the paper's notation, as plain Python numbers keyed by id."""

    def __init__(self, question: Question) -> None:
        instance = question.instance
        self.F, self.N = instance.facility_ids, instance.customer_ids
        self.D = instance.total_demand
        self.f = dict(zip(self.F, instance.fixed_cost.tolist()))
        # Capacity beyond D is never used, and would only loosen the big-M values.
        self.K = dict(zip(self.F, instance.capacity.clip(max=self.D).tolist()))
        self.d = dict(zip(self.N, instance.demand.tolist()))
        self.rho = dict(zip(self.N, instance.penalty.tolist()))
        self.c = {
            (i, j): cost
            for i, costs in zip(self.N, instance.cost)
            for j, cost in zip(self.F, costs.tolist())
            if math.isfinite(cost)
        }
        self.A = list(self.c)  # the routes that exist

        # The operator minimises Σ a x + Σ b u. The paper's, (1b), has a = 0 and b = 1.
        own = None if question.paper_model else question.operator
        self.operator = own if isinstance(own, Operator) else Operator()
        a, b = objective_of(self.operator, instance)
        self.a = dict(zip(self.A, a[np.isfinite(a)].tolist()))
        self.b = dict(zip(self.N, b.tolist()))
        # Then it either serves everyone or fills every site.
        self.has_closed_form = own is None and len(self.A) == instance.cost.size


def check_writable(question: Question, formulation: str) -> None:
    if obstacle := why_no_master(question, formulation):
        raise InputError(f"C&CG {obstacle}; solve with the method 'screen' takes any operator.")


def add_allocation(block: Any, data: Data, working: Mapping[str, Any]) -> None:
    """(1c) to (1f). `working[j]` is y_j (1 − s_j); a site that is left out cannot ship."""
    N, K, d, sites = data.N, data.K, data.d, list(working)
    routes = [(i, j) for i, j in data.A if j in working]
    block.x = x = pyo.Var(routes, bounds=lambda _, i, j: (0, min(d[i], K[j])))  # (1e)
    block.u = u = pyo.Var(N, bounds=lambda _, i: (0, d[i]))  # (1f)

    @block.Expression(sites)
    def spare(_: Any, j: str) -> Any:
        return K[j] * working[j] - sum(x[i, j] for i in N if (i, j) in data.c)

    @block.Constraint(sites)
    def capacity_1c(_: Any, j: str) -> Any:
        return block.spare[j] >= 0

    @block.Constraint(N)
    def demand_1d(_: Any, i: str) -> Any:
        return sum(x[i, j] for j in sites if (i, j) in data.c) + u[i] == d[i]

    shipping = sum(data.c[route] * x[route] for route in routes)
    penalties = sum(data.rho[i] * u[i] for i in N)
    block.cost = pyo.Expression(expr=shipping + penalties)
    effort = sum(data.a[route] * x[route] for route in routes if data.a[route])
    block.aim_1b = pyo.Expression(expr=effort + sum(data.b[i] * u[i] for i in N))


class Pair(NamedTuple):
    """Two quantities, of which at most one may be positive, each with its big-M."""

    primal: Any
    primal_m: float
    dual: Any
    dual_m: float


def complementary(pairs: Mapping[Any, Pair]) -> Any:
    """A block that says dual ≥ 0 and primal · dual = 0, with one binary for each pair."""
    block, keys = pyo.Block(concrete=True), list(pairs)
    block.positive = z = pyo.Var(keys, within=pyo.Binary)
    block.primal, block.dual, block.dual_feasible = (pyo.Constraint(keys) for _ in range(3))
    for key, (primal, primal_m, dual, dual_m) in pairs.items():
        block.primal[key] = primal <= primal_m * z[key]
        block.dual[key] = dual <= dual_m * (1 - z[key])
        block.dual_feasible[key] = dual >= 0
    return block
