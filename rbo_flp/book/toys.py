"""Cases small enough to check by hand."""

from itertools import combinations
from random import Random
from types import SimpleNamespace
from typing import Any

import pandas as pd

from rbo_flp.api import evaluate
from rbo_flp.problem import checks
from rbo_flp.problem.instance import Instance


def toy(name: str, seed: int | None = None) -> Instance:
    """A network small enough to check by hand.

    "one_site" is that of the paper's Fig. 3, "three_sites" is the model's example, and "valley"
    is the network of "Build it yourself". A `seed` makes a student's own version, in which each
    fixed cost, capacity and demand has moved by up to about a fifth.
    """
    toys = {"one_site": one_site, "three_sites": three_sites, "valley": valley}
    checks.choice("name", name, toys)
    network = toys[name]()
    if seed is None:
        return network
    random = Random(checks.whole("seed", seed))  # unlike NumPy's, the same in every version
    varied = {}
    for field in ("fixed_cost", "capacity", "demand"):
        values = getattr(network, field).tolist()
        varied[field] = [round(value * random.uniform(0.8, 1.2), 1) for value in values]
    return network.replace(**varied)


def one_site(penalty: float = 1.2) -> Instance:
    """Fig. 3. The unit costs are the paper's; it does not give the capacity or the demands."""
    return Instance(fixed_cost=1, capacity=15, demand=5, penalty=penalty, cost=[[1], [1], [1.41]])


def three_sites() -> Instance:
    return Instance(
        fixed_cost=[12, 16, 10],
        capacity=[10, 10, 10],
        demand=[4, 6, 5],
        penalty=7,
        cost=[[1, 4, 8], [3, 1, 4], [9, 4, 1]],
        facility_ids=["A", "B", "C"],
        customer_ids=["1", "2", "3"],
    )


def valley() -> Instance:
    """No master or subproblem on the path of its Algorithm 1 has a tie."""
    return Instance(
        fixed_cost=[14, 8, 5],
        capacity=[6, 12, 10],
        demand=[6, 6, 2],
        penalty=5,
        cost=[[1, 2, 7], [2, 1, 6], [7, 6, 1]],
        facility_ids=["A", "B", "C"],
        customer_ids=["1", "2", "3"],
    )


def symbols(instance: Instance) -> SimpleNamespace:
    """A network as lists and dicts under the paper's names: F, N, f, K, d, rho and c.

    Customers are numbered from 1, and the keys of `c` are (customer, site).
    """
    sites, customers = list(instance.facility_ids), list(range(1, len(instance.demand) + 1))
    routes = [(i, j) for i in customers for j in sites]
    return SimpleNamespace(
        F=sites,
        N=customers,
        f=dict(zip(sites, instance.fixed_cost.tolist())),
        K=dict(zip(sites, instance.capacity.tolist())),
        d=dict(zip(customers, instance.demand.tolist())),
        rho=dict(zip(customers, instance.penalty.tolist())),
        c=dict(zip(routes, instance.cost.ravel().tolist())),
    )


def as_instance(net: SimpleNamespace) -> Instance:
    """The `Instance` of a network that is written as `symbols` writes it."""
    return Instance(
        fixed_cost=[net.f[j] for j in net.F],
        capacity=[net.K[j] for j in net.F],
        demand=[net.d[i] for i in net.N],
        penalty=[net.rho[i] for i in net.N],
        cost=[[net.c[i, j] for j in net.F] for i in net.N],
        facility_ids=net.F,
        customer_ids=net.N,
    )


def cost_table(instance: Instance, gamma: int, model: str) -> pd.DataFrame:
    """The total cost of each design (a row) in each scenario (a column), labelled like "AC"."""
    sites = instance.facility_ids
    subsets = [part for size in range(len(sites) + 1) for part in combinations(sites, size)]

    def cost(design: tuple[str, ...], failed: tuple[str, ...]) -> float:
        lost = [j for j in failed if j in design]
        return evaluate(instance, design, fail=lost, model=model).total_cost

    designs = {"".join(part) or "none": part for part in subsets}
    columns = {
        name: [cost(design, failed) for design in subsets]
        for name, failed in designs.items()
        if len(failed) <= gamma
    }
    return pd.DataFrame(columns, index=list(designs))


def optimum(model: Any) -> float:
    """Solve a Pyomo MIP exactly with HiGHS, and leave the solution in its variables."""
    from pyomo.contrib.solver.solvers.highs import Highs

    return float(Highs().solve(model, rel_gap=0).incumbent_objective)
