"""The master problem, (2a) to (2c)."""

from collections.abc import Iterable, Mapping
from typing import Any

import pyomo.environ as pyo

from rbo_flp.ccg.blocks import Data, Pair, add_allocation, check_writable, complementary
from rbo_flp.problem.events import Named
from rbo_flp.problem.instance import Instance, site_names
from rbo_flp.problem.operators import Operator
from rbo_flp.problem.question import question_from
from rbo_flp.problem.rules import Rules


def build_master(
    instance: Instance,
    scenarios: Iterable[Iterable[str]] = ((),),
    *,
    model: str = "rbo",
    formulation: str = "compact",
    keep_open: Iterable[str] = (),
    keep_closed: Iterable[str] = (),
    protected: Iterable[str] = (),
    min_sites: int | None = None,
    max_sites: int | None = None,
    budget: float | None = None,
    operator: Operator | None = None,
    events: Named | None = None,
    normal_weight: float = 0.0,
) -> pyo.ConcreteModel:
    """MP-MIP: the design ``y`` with the least cost ``eta`` over the given scenarios.

    Args:
        instance: the data. Only the routes that exist get a variable.
        scenarios: s^l, each as the ids of the sites that fail, or the names of events.
        model: ``"rbo"`` or ``"ro"``.
        formulation: how (2c) is written: ``"kkt"`` as the paper describes, or ``"compact"``.
        keep_open: sites with y_j = 1.
        keep_closed: sites with y_j = 0.
        protected: sites that keep working even in a scenario that names them.
        min_sites: the least Σ y_j.
        max_sites: the greatest Σ y_j.
        budget: the greatest Σ f_j y_j.
        operator: in place of (1b), an :class:`~rbo_flp.Operator` whose ties go to the designer.
        events: the sites of each event that `scenarios` names.
        normal_weight: the share of ``eta`` that is the cost when nothing fails.

    >>> from rbo_flp import paper_instance
    >>> len(build_master(paper_instance(3, 4), scenarios=[[]]).y)
    3
    """
    question = question_from(locals())
    check_writable(question, formulation)
    data, rules, weight = Data(question), question.rules, question.normal_weight
    named = (question.failing("scenarios", names) for names in scenarios)
    failures = [
        site_names(instance, (sites | struck) & ~rules.protected) for sites, struck in named
    ]
    if weight and () not in failures:
        failures.append(())

    master = pyo.ConcreteModel("MP")
    master.y = y = pyo.Var(data.F, within=pyo.Binary)
    master.eta = pyo.Var(within=pyo.NonNegativeReals)
    master.objective_2a = pyo.Objective(expr=master.eta)
    master.fixed_cost = pyo.Expression(expr=sum(data.f[j] * y[j] for j in data.F))
    _add_rules(master, rules)

    master.scenario = pyo.Block(range(len(failures)))
    for block, failed in zip(master.scenario.values(), failures):
        working = {j: y[j] for j in data.F if j not in failed}
        add_allocation(block, data, working)
        if formulation == "compact":
            _tighten(block, data, working)
        if question.paper_model == "ro" or not working:
            continue
        if formulation == "kkt":
            block.follower_2c = _kkt(block, data, working)
        elif data.has_closed_form:
            block.follower_2c = _either_or(block, data, working)
        else:
            block.follower_2c = _strong_duality(block, data, working)

    normal = weight * master.scenario[failures.index(())].cost if weight else 0
    for block in master.scenario.values():
        second_stage = normal + (1 - weight) * block.cost
        block.cost_2b = pyo.Constraint(expr=master.eta >= master.fixed_cost + second_stage)
    return master


def _add_rules(master: Any, rules: Rules) -> None:
    """The planner's rules, which the paper does not have."""
    for j in site_names(rules.instance, rules.kept):
        master.y[j].setlb(1)
    for j in site_names(rules.instance, rules.barred):
        master.y[j].setub(0)
    opened = sum(master.y.values())
    if rules.min_sites is not None:
        master.min_sites = pyo.Constraint(expr=opened >= rules.min_sites)
    if rules.max_sites is not None:
        master.max_sites = pyo.Constraint(expr=opened <= rules.max_sites)
    if rules.budget is not None:
        master.budget = pyo.Constraint(expr=master.fixed_cost <= rules.spending_limit)


def _kkt(block: Any, data: Data, working: Mapping[str, Any]) -> Any:
    """The KKT conditions of min Σu. Its dual is a minimum cut, so the multipliers lie in [0, 1]."""
    x, u, spare, d, K = block.x, block.u, block.spare, data.d, data.K
    follower = pyo.Block(concrete=True)
    follower.alpha = alpha = pyo.Var(data.N, bounds=(0, 1))  # of (1d)
    follower.beta = beta = pyo.Var(list(working), bounds=(0, 1))  # of (1c)
    follower.flow = complementary(
        {(i, j): Pair(x[i, j], min(d[i], K[j]), beta[j] - alpha[i], 1) for i, j in x}
    )
    follower.unmet = complementary({i: Pair(u[i], d[i], 1 - alpha[i], 1) for i in data.N})
    follower.spare = complementary({j: Pair(spare[j], K[j], beta[j], 1) for j in working})
    return follower


def _either_or(block: Any, data: Data, working: Mapping[str, Any]) -> Any:
    """With every route, the follower is optimal when all are served or every site is full."""
    most_spare = max(0, sum(data.K[j] for j in working) - data.D)
    follower = pyo.Block(concrete=True)
    follower.short = short = pyo.Var(within=pyo.Binary)
    follower.all_served = pyo.Constraint(expr=block.aim_1b <= data.D * short)
    follower.all_full = pyo.Constraint(expr=sum(block.spare.values()) <= most_spare * (1 - short))
    return follower


def _strong_duality(block: Any, data: Data, working: Mapping[str, Any]) -> Any:
    """Any linear operator is at its optimum when its objective is no more than its dual's.

    `beta[j]` stands for the product y_j β_j, so a closed site's dual rows are switched off.
    """
    a, b = data.a, data.b
    follower = pyo.Block(concrete=True)
    follower.alpha = alpha = pyo.Var(data.N, bounds=lambda _, i: (0, b[i]))
    follower.beta = beta = pyo.Var(list(working), bounds=(0, max(b.values())))

    @follower.Constraint(list(block.x))
    def dual_feasible(_: Any, i: str, j: str) -> Any:
        return alpha[i] - beta[j] <= a[i, j] + max(0, b[i] - a[i, j]) * (1 - working[j])

    demand = sum(data.d[i] * alpha[i] for i in data.N)
    capacity = sum(data.K[j] * beta[j] for j in working)
    follower.no_duality_gap = pyo.Constraint(expr=block.aim_1b <= demand - capacity)
    return follower


def _tighten(block: Any, data: Data, working: Mapping[str, Any]) -> None:
    """x_ij ≤ d_i y_j. It pays for its rows only where a site can hold much of the demand."""

    @block.Constraint([(i, j) for i, j in block.x if data.K[j] > data.D / 5])
    def only_if_open(_: Any, i: str, j: str) -> Any:
        return block.x[i, j] <= data.d[i] * working[j]
