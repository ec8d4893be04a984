"""The subproblem, SP-1 or SP-2, as one MIP."""

from collections.abc import Iterable, Mapping
from typing import Any

import pyomo.environ as pyo

from rbo_flp.ccg.blocks import Data, Pair, add_allocation, check_writable, complementary
from rbo_flp.engine.second_stage.recourse import surcharge
from rbo_flp.problem import checks
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.events import Named
from rbo_flp.problem.instance import Instance, site_mask, site_names
from rbo_flp.problem.operators import Operator, price_bound
from rbo_flp.problem.question import Question, question_from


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
    operator: Operator | None = None,
    events: Named | None = None,
) -> pyo.ConcreteModel:
    """SP-MIP: the disruption ``s`` that makes a design cost most, fixed costs included.

    Args:
        instance: the data. Only the routes that exist get a variable.
        open: y*, as the ids of the open sites.
        gamma: Γ in (1g).
        model: ``"rbo"`` or ``"ro"``.
        formulation: ``"kkt"`` for (4a) to (4e) with KKT conditions, or ``"compact"``.
        ddu: whether to add (4f), s ≤ y. That is valid only if sparing a closed site always leaves
            an allowed scenario, as in (1g). If you add rows that tie failures together, turn it
            off, or it can hide the worst case. With `events` it takes its safe form, which only
            leaves out the events that touch no open site.
        big_m: a bound on the capacity multipliers, to replace the safe one that follows from
            the data. It is for demonstrations: too small a value gives a wrong answer.
        protected: sites with s_j = 0.
        operator: in place of (1b), an :class:`~rbo_flp.Operator` whose ties go to the designer.
            Its numbers must be small multiples of one step, since λ has no useful bound otherwise.
        events: sites that fail together. Up to Γ of them happen, as ``happens`` shows.
    """
    question = question_from(locals())
    check_writable(question, formulation)
    data = Data(question)
    y = dict(zip(data.F, site_mask(instance, "open", open).astype(int).tolist()))

    sp = pyo.ConcreteModel("SP")
    sp.s = s = pyo.Var(data.F, within=pyo.Binary)
    if events is None:
        sp.budget_1g = pyo.Constraint(expr=sum(s[j] for j in data.F) <= question.gamma)
        if ddu:
            sp.ddu_4f = pyo.Constraint(data.F, rule=lambda _, j: s[j] <= y[j])
    else:
        _add_events(sp, question, y, ddu)
    for j in site_names(instance, question.rules.protected):
        s[j].setub(0)

    lam_bar = lambda_bound(question)
    if lam_bar is None:
        raise InputError(
            "This operator's numbers are too finely graded for a bound on λ, so there is no safe "
            "subproblem; evaluate finds the worst case by listing the scenarios."
        )
    _add_multipliers(sp, data, lam_bar, big_m)
    if formulation == "kkt":
        cost = _kkt(sp, data, y, lam_bar, bilevel=question.paper_model == "rbo")
    else:
        cost = _dual(sp, data, y, lam_bar)
    fixed_cost = sum(data.f[j] * y[j] for j in data.F)
    sp.objective_4a = pyo.Objective(expr=fixed_cost + cost, sense=pyo.maximize)
    return sp


def lambda_bound(question: Question) -> float | None:
    """λ̄, a proven bound on the price that level reduction puts on the operator's objective."""
    if question.paper_model is None:
        return price_bound(Data(question).operator, question.instance)
    return surcharge(question.instance) if question.paper_model == "rbo" else 0.0


def _add_events(sp: Any, question: Question, y: Mapping[str, int], ddu: bool) -> None:
    """A site fails if and only if one of its events happens, since a failure can save money."""
    names, closes = question.threats.names, question.threats.closes
    sites = {k: site_names(question.instance, row) for k, row in zip(names, closes)}
    sp.happens = happens = pyo.Var(names, within=pyo.Binary)
    sp.budget_1g = pyo.Constraint(expr=sum(happens.values()) <= question.gamma)
    pairs = [(k, j) for k in names for j in sites[k]]
    sp.fails_if = pyo.Constraint(pairs, rule=lambda _, k, j: sp.s[j] >= happens[k])

    @sp.Constraint(list(y))
    def fails_only_if(_: Any, j: str) -> Any:
        return sp.s[j] <= sum(happens[k] for k in names if j in sites[k])

    if ddu:
        sp.ddu_4f = pyo.Constraint(
            names, rule=lambda _, k: happens[k] <= sum(y[j] for j in sites[k])
        )


def _add_multipliers(sp: Any, data: Data, lam_bar: float, big_m: float | None) -> None:
    """π of (1d) and μ of (1c), with the bounds from which every dual big-M follows.

    A unit of demand is worth at most its penalty plus the surcharge λ̄, and a unit of capacity at
    most what it saves on the site's best route.
    """
    most_pi = {i: data.rho[i] + lam_bar * data.b[i] for i in data.N}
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
        slack = sp.copy_4b_4d.aim_1b - inner.aim_1b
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
    """The dual of RO's recourse at costs c + λ̄a and ρ + λ̄b, less λ̄ × the operator's optimum."""
    s, pi, mu = sp.s, sp.pi, sp.mu
    c = {route: data.c[route] + lam_bar * data.a[route] for route in data.A}

    @sp.Constraint(data.A)
    def dual_feasible(_: Any, i: str, j: str) -> Any:
        relief = min(mu[j].ub, max(0.0, pi[i].ub - c[i, j]))  # lifts the row if j has failed
        return pi[i] - mu[j] <= c[i, j] + relief * s[j]

    # That refund lowers the objective, so the adversary itself makes `short` as small as it can.
    working = {j: y[j] * (1 - s[j]) for j in data.F}
    sp.short = pyo.Var(bounds=(0, sum(data.b[i] * data.d[i] for i in data.N)))
    if data.has_closed_form:
        capacity = sum(data.K[j] * working[j] for j in data.F)
        sp.shortage = pyo.Constraint(expr=sp.short >= data.D - capacity)
    elif lam_bar > 0:
        sp.copy_4b_4d = pyo.Block()
        add_allocation(sp.copy_4b_4d, data, working)
        sp.shortage = pyo.Constraint(expr=sp.short >= sp.copy_4b_4d.aim_1b)

    demand_value = sum(data.d[i] * pi[i] for i in data.N)
    capacity_value = sum(data.K[j] * y[j] * mu[j] for j in data.F)
    return demand_value - capacity_value - lam_bar * sp.short
