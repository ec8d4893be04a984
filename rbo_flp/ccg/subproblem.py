"""The subproblem, SP-1 or SP-2, as one MIP."""

from collections.abc import Iterable, Mapping
from typing import Any

import pyomo.environ as pyo

from rbo_flp.ccg.blocks import Data, Pair, add_allocation, check_names, complementary
from rbo_flp.engine.second_stage.recourse import surcharge
from rbo_flp.problem import checks
from rbo_flp.problem.instance import Instance, site_mask, site_names


def build_subproblem(
    instance: Instance,
    open: Iterable[str],
    gamma: int,
    *,
    model: str = "rbo",
    formulation: str = "compact",
    ddu: bool = True,
    big_m: float | None = None,
    protected: Iterable[str] = (),
) -> pyo.ConcreteModel:
    """SP-MIP: the disruption ``s`` that makes a design cost most, fixed costs included.

    Args:
        instance: the data. Only the routes that exist get a variable.
        open: y*, as the ids of the open sites.
        gamma: Γ in (1g).
        model: ``"rbo"`` or ``"ro"``.
        formulation: ``"kkt"`` for (4a) to (4e) with KKT conditions, or ``"compact"``.
        ddu: whether to add (4f), s ≤ y.
        big_m: a bound on the capacity multipliers, to replace the safe one that follows from
            the data. It is for demonstrations: too small a value gives a wrong answer.
        protected: sites with s_j = 0.
    """
    check_names(model, formulation)
    data = Data(instance)
    y = dict(zip(data.F, site_mask(instance, "open", open).astype(int).tolist()))

    sp = pyo.ConcreteModel("SP")
    sp.s = s = pyo.Var(data.F, within=pyo.Binary)
    sp.budget_1g = pyo.Constraint(expr=sum(s[j] for j in data.F) <= checks.whole("gamma", gamma))
    if ddu:
        sp.ddu_4f = pyo.Constraint(data.F, rule=lambda _, j: s[j] <= y[j])
    for j in site_names(instance, site_mask(instance, "protected", protected)):
        s[j].setub(0)

    lam_bar = surcharge(instance) if model == "rbo" else 0.0
    _add_multipliers(sp, data, lam_bar, big_m)
    if formulation == "kkt":
        cost = _kkt(sp, data, y, lam_bar, bilevel=model == "rbo")
    else:
        cost = _dual(sp, data, y, lam_bar)
    fixed_cost = sum(data.f[j] * y[j] for j in data.F)
    sp.objective_4a = pyo.Objective(expr=fixed_cost + cost, sense=pyo.maximize)
    return sp


def _add_multipliers(sp: Any, data: Data, lam_bar: float, big_m: float | None) -> None:
    """π of (1d) and μ of (1c), with the bounds from which every dual big-M follows.

    A unit of demand is worth at most its penalty plus the surcharge λ̄, and a unit of capacity at
    most what it saves on the site's best route.
    """
    most_pi = {i: data.rho[i] + lam_bar for i in data.N}
    most_mu = dict.fromkeys(data.F, 0.0)
    for i, j in data.A:
        most_mu[j] = max(most_mu[j], most_pi[i] - data.c[i, j])
    if big_m is not None:
        most_mu = dict.fromkeys(data.F, checks.number("big_m", big_m))
    sp.pi = pyo.Var(data.N, bounds=lambda _, i: (0, most_pi[i]))
    sp.mu = pyo.Var(data.F, bounds=lambda _, j: (0, most_mu[j]))


def _kkt(sp: Any, data: Data, y: Mapping[str, int], lam_bar: float, bilevel: bool) -> Any:
    """Proposition 5's level reduction, with the inner LP (4e) replaced by its KKT conditions."""
    working = {j: y[j] * (1 - sp.s[j]) for j in data.F}
    sp.inner_4e = inner = pyo.Block()
    add_allocation(inner, data, working)
    sp.lam = pyo.Var(bounds=(0, lam_bar))  # of Σu ≤ Σū
    if bilevel:
        sp.copy_4b_4d = pyo.Block()  # x̄ and ū
        add_allocation(sp.copy_4b_4d, data, working)
        slack = sp.copy_4b_4d.unmet - inner.unmet
        sp.service_4e = pyo.Constraint(expr=slack >= 0)
        sp.service = complementary({0: Pair(slack, data.D, sp.lam, lam_bar)})

    x, u, spare, pi, mu, lam = inner.x, inner.u, inner.spare, sp.pi, sp.mu, sp.lam
    c, d, K, rho = data.c, data.d, data.K, data.rho
    sp.flow = complementary(
        {
            (i, j): Pair(x[i, j], min(d[i], K[j]), c[i, j] + mu[j] - pi[i], c[i, j] + mu[j].ub)
            for i, j in data.A
        }
    )
    sp.unmet = complementary(
        {i: Pair(u[i], d[i], rho[i] + lam - pi[i], rho[i] + lam_bar) for i in data.N}
    )
    sp.spare = complementary({j: Pair(spare[j], K[j], mu[j], mu[j].ub) for j in data.F})
    return inner.cost


def _dual(sp: Any, data: Data, y: Mapping[str, int], lam_bar: float) -> Any:
    """The dual of RO's recourse at penalties ρ + λ̄, less the refund λ̄ · short(S)."""
    s, pi, mu, c = sp.s, sp.pi, sp.mu, data.c

    @sp.Constraint(data.A)
    def dual_feasible(_: Any, i: str, j: str) -> Any:
        relief = min(mu[j].ub, max(0.0, pi[i].ub - c[i, j]))  # lifts the row if j has failed
        return pi[i] - mu[j] <= c[i, j] + relief * s[j]

    # The refund lowers the objective, so the adversary itself makes `short` as small as it can.
    working = {j: y[j] * (1 - s[j]) for j in data.F}
    sp.short = pyo.Var(bounds=(0, data.D))
    if data.has_every_route:
        capacity = sum(data.K[j] * working[j] for j in data.F)
        sp.shortage = pyo.Constraint(expr=sp.short >= data.D - capacity)
    elif lam_bar > 0:
        sp.copy_4b_4d = pyo.Block()
        add_allocation(sp.copy_4b_4d, data, working)
        sp.shortage = pyo.Constraint(expr=sp.short >= sp.copy_4b_4d.unmet)

    demand_value = sum(data.d[i] * pi[i] for i in data.N)
    capacity_value = sum(data.K[j] * y[j] * mu[j] for j in data.F)
    return demand_value - capacity_value - lam_bar * sp.short
