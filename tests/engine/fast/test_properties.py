"""Seeded random instances against the brute force."""

import itertools

import numpy as np
import pytest
from brute_force import BruteForce, numbers, random_data, subsets
from pytest import approx

import rbo_flp as rbo
from rbo_flp.engine.fast.cuts import cut_for
from rbo_flp.engine.search.clock import Clock
from rbo_flp.engine.second_stage.recourse import Recourse

both_models = pytest.mark.parametrize("model", ["ro", "rbo"])


def mask(sites, count):
    return np.isin(np.arange(count), list(sites))


def check_against_truth(seed, model, most_sites, **options):
    data = random_data(seed, most_sites)
    truth, instance = BruteForce(data, model), rbo.Instance(**data)
    gamma, kept = seed // 4 % 4, ["F1"] * (seed % 5 == 0)
    result = rbo.solve(instance, gamma, model=model, gap=0, keep_open=kept, **options)
    design, failed = numbers(result.open), numbers(result.disrupted)
    assert result.status == "optimal" and numbers(kept) <= design and failed <= design
    assert result.total_cost == approx(truth.optimum(gamma, keep_open=kept))
    assert result.total_cost == approx(truth.worst(design, gamma))
    cost, served = truth.second_stage(design - failed)
    assert (result.total_cost - result.fixed_cost, result.served) == approx((cost, served))
    assert all(truth.second_stage(design - failed | {j})[0] < cost for j in failed)
    assert result.guaranteed_service == approx(min(s for _, s in truth.scenarios(design, gamma)))


@both_models
@pytest.mark.parametrize("method", ["screen", "branch-cut"])
@pytest.mark.parametrize("seed", range(120))
def test_fast_methods(seed, method, model):
    check_against_truth(seed, model, 7, method=method)


@both_models
@pytest.mark.parametrize("method", ["ccg", "ccg-ddu"])
@pytest.mark.parametrize("formulation", ["compact", "kkt"])
@pytest.mark.parametrize("seed", range(20))
def test_ccg(seed, formulation, method, model):
    check_against_truth(seed, model, 4, method=method, formulation=formulation)


@both_models
@pytest.mark.parametrize("method", ["screen", "branch-cut"])
@pytest.mark.parametrize("seed", range(24))
def test_bounds_hold_wherever_the_clock_stops(seed, method, model, monkeypatch):
    data = random_data(seed, 7)
    truth, instance, gamma = BruteForce(data, model), rbo.Instance(**data), 1 + seed % 3
    for limit in (0, 10, 25, 60, 150):
        ticks = itertools.count()  # time passes each time that it is read
        monkeypatch.setattr(Clock, "elapsed", property(lambda _, ticks=ticks: next(ticks) / 100))
        result = rbo.solve(instance, gamma, model=model, method=method, time_limit=limit / 100)
        assert result.lower_bound <= truth.optimum(gamma) + 1e-7
        assert result.total_cost == approx(truth.worst(numbers(result.open), gamma))
        assert result.status == "time_limit" or result.gap <= 1e-3


@both_models
@pytest.mark.parametrize("seed", range(40))
def test_cuts_bound_every_survivor_set_from_below(seed, model):
    data = random_data(seed)
    truth, recourse = BruteForce(data, model), Recourse(rbo.Instance(**data), model)
    sets = {sites: mask(sites, len(truth.sites)) for sites in subsets(truth.sites)}
    for source in sets:
        constant, value, refund, _ = cut_for(recourse, recourse(sets[source]).price)
        for sites, alive in sets.items():
            bound = constant - value @ alive - refund * recourse.shortage(alive)
            assert bound <= truth.second_stage(sites)[0] + 1e-7
            assert sites != source or bound == approx(truth.second_stage(sites)[0], abs=1e-4)


@pytest.mark.parametrize("seed", range(30))
def test_propositions_1_3_and_4(seed):
    instance = rbo.Instance(**random_data(seed))

    def costs(**changes):
        table = rbo.sweep(instance.replace(**changes), range(3))
        return table.pivot(index="gamma", columns="model", values="total_cost")

    assert (costs().ro <= costs().rbo + 1e-9).all()
    high, low = costs(penalty=instance.cost.max()), costs(penalty=instance.cost.min())
    assert high.ro.tolist() == approx(high.rbo.tolist())
    assert low.to_numpy() == approx(instance.cost.min() * instance.total_demand)


@pytest.mark.parametrize("seed", range(150))
def test_deep_trees_agree_with_screening(seed):
    """Past the brute force's reach: many regimes of unequal capacities."""
    draw = np.random.default_rng(seed)
    sites, customers = draw.integers(8, 15), draw.integers(5, 30)
    demand = draw.uniform(0, 100, customers)
    offsets = draw.random((customers, 1, 2)) - draw.random((sites, 2))
    instance = rbo.Instance(
        fixed_cost=draw.uniform(0, 1, sites) * draw.choice([50, 500, 2000]),
        capacity=draw.uniform(0.2, 1.8, sites)
        * demand.sum()
        / sites
        * draw.choice([0.8, 1.5, 3, 10]),
        demand=demand,
        penalty=draw.uniform(0.5, 1.5, customers) * draw.choice([4, 10, 20, 1e3, 1e7]),
        cost=20 * np.linalg.norm(offsets, axis=2),
    )
    gamma, model = int(draw.integers(0, 4)), str(draw.choice(["ro", "rbo", "rbo"]))
    options = {"model": model, "gap": 0, "keep_open": ["F2"] * (seed % 4 == 0)}
    screened, tree = (
        rbo.solve(instance, gamma, method=method, **options) for method in ("screen", "branch-cut")
    )
    assert tree.total_cost == approx(screened.total_cost, rel=1e-8)


def test_a_huge_penalty_on_no_demand_changes_nothing():
    cost = [[10, 4], [2, 11], [8, 4]]
    instance = rbo.Instance(fixed_cost=[0, 1], demand=[7, 7, 0], penalty=[5, 9, 1e8], cost=cost)
    assert rbo.solve(instance, 1).total_cost == 98


def test_a_worst_case_can_use_fewer_failures_than_allowed():
    instance = rbo.Instance(fixed_cost=0, capacity=5, demand=10, penalty=3, cost=[[1, 4]])
    result = rbo.evaluate(instance, ["F1", "F2"], 2)
    assert (result.disrupted, result.total_cost) == (("F1",), 35)
    assert result.guaranteed_service == 0


@both_models
def test_many_customers(model):
    """Copies of each customer change nothing, but take the solvers' paths for large LPs."""
    data, copies = random_data(7, 7), 2000
    large = {key: data[key] * copies for key in ("demand", "penalty", "cost")}
    large |= {key: np.multiply(data[key], copies) for key in ("fixed_cost", "capacity")}
    for method in ("screen", "branch-cut"):
        result = rbo.solve(rbo.Instance(**large), 1, model=model, method=method, gap=0)
        assert result.total_cost / copies == approx(BruteForce(data, model).optimum(1))


@both_models
@pytest.mark.parametrize("method", ["screen", "branch-cut", "ccg-ddu"])
@pytest.mark.parametrize(("money", "quantity"), [(1e9, 1), (1e-7, 1), (1, 1e8), (1e6, 1e-6)])
def test_units_do_not_matter(money, quantity, method, model):
    data = random_data(7)
    base = rbo.Instance(**data)
    scaled = base.replace(
        fixed_cost=base.fixed_cost * money * quantity,
        capacity=base.capacity * quantity,
        demand=base.demand * quantity,
        penalty=base.penalty * money,
        cost=base.cost * money,
    )
    result = rbo.solve(scaled, 1, model=model, method=method, gap=0)
    assert result.total_cost / money / quantity == approx(BruteForce(data, model).optimum(1))
