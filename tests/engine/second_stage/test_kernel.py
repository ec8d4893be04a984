"""The shortest-path kernel and the search for the worst failures, against HiGHS."""

import numpy as np
import pytest
from brute_force import subsets
from pytest import approx
from scipy.optimize import linprog

import rbo_flp as rbo
from rbo_flp.engine.second_stage.adversary import Adversary, Unproven
from rbo_flp.engine.second_stage.certificate import certify
from rbo_flp.engine.second_stage.recourse import Recourse
from rbo_flp.engine.second_stage.watch import Watch
from rbo_flp.problem.errors import SolveError

both_models = pytest.mark.parametrize("model", ["ro", "rbo"])


def network(seed, sites, customers):
    """Even seeds are degenerate: a few whole numbers, twin sites, and capacity that just fits."""
    draw = np.random.default_rng(seed)
    offsets = draw.random((customers, 1, 2)) - draw.random((sites, 2))
    cost, demand = 8 * np.linalg.norm(offsets, axis=2), draw.uniform(0, 4, customers)
    capacity = draw.uniform(0.5, 1.5, sites) * demand.sum() / sites * draw.choice([0.8, 1.2, 3])
    if seed % 2 == 0:
        cost, demand, capacity = cost.round(), demand.round(), capacity.round()
        cost[:, 1] = cost[:, 0]
        capacity[0] += max(0, demand.sum() - capacity.sum())
    if seed % 3 == 0:
        cost[cost > 4] = np.inf
    penalty = draw.choice([2, 5, 50])
    return rbo.Instance(fixed_cost=1, capacity=capacity, demand=demand, penalty=penalty, cost=cost)


def by_highs(instance, survivors, model):
    """The follower's LP, and then the leader's."""
    customers, sites = np.nonzero(np.isfinite(instance.cost) & survivors)
    everyone = np.eye(len(instance.demand))
    rows = {
        "A_eq": np.hstack([everyone[:, customers], everyone]),
        "b_eq": instance.demand,
        "A_ub": np.pad(np.eye(len(survivors))[:, sites], ((0, 0), (0, len(everyone)))),
        "b_ub": instance.capacity,
    }
    if model == "rbo":
        unmet = np.append(np.zeros(len(sites)), np.ones(len(everyone)))
        least = linprog(unmet, **rows).fun
        rows["A_ub"], rows["b_ub"] = np.vstack([rows["A_ub"], unmet]), [*rows["b_ub"], least + 1e-9]
    return linprog(np.append(instance.cost[customers, sites], instance.penalty), **rows).fun


@both_models
def test_one_scenario(model):
    for seed in range(40):
        instance = network(seed, 15, 40)
        survivors, recourse = (
            np.random.default_rng(seed).random(15) < 0.8,
            Recourse(instance, model),
        )
        truth = approx(by_highs(instance, survivors, model), rel=1e-7)
        assert recourse(survivors).cost == truth, seed
        assert recourse.allocate_exactly(survivors, Watch()).cost == truth, seed


@both_models
def test_pruning_never_loses_the_worst_case(model):
    design = np.ones(12, bool)
    for seed in range(60):
        recourse, gamma = Recourse(network(seed, 12, 30), model), 1 + seed // 6 % 4
        protected = np.arange(12) < seed % 5 // 3
        failures = subsets(np.flatnonzero(~protected), gamma)
        costs = [recourse(~np.isin(np.arange(12), list(failed))).cost for failed in failures]
        worst = Adversary(recourse, gamma, protected).worst_case(design)
        assert worst.cost == approx(max(costs), rel=1e-9), seed


@both_models
def test_a_search_that_is_stopped_brackets_the_worst_case(model):
    recourse, design = Recourse(network(1, 60, 200), model), np.ones(60, bool)
    truth, watch = Adversary(recourse, 4, ~design).worst_case(design).cost, Watch()
    watch.overdue = lambda: watch.polls > 0
    with pytest.raises(Unproven) as stopped:
        Adversary(recourse, 4, ~design, watch).worst_case(design)
    assert stopped.value.least <= truth * (1 + 1e-9) and truth <= stopped.value.most < np.inf


def test_the_certificate_refuses_a_wrong_allocation():
    instance = rbo.Instance(fixed_cost=0, demand=[1, 1], penalty=1e9, cost=[[1, 2], [1e9, 3]])
    both = np.ones(2, bool)
    other = Recourse(instance.replace(cost=[[2, 1], [1e9, 3]]), "ro")(both)
    wrong = type(other)(**vars(other) | {"cost": 5.0})
    with pytest.raises(SolveError, match="exact arithmetic gives 4"):
        certify(Recourse(instance, "ro"), wrong, 0.0)
