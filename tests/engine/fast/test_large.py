"""What matters on networks too large to screen."""

import itertools

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

import rbo_flp as rbo
from rbo_flp.engine.fast.branch_cut import frontier, separation, simplex
from rbo_flp.engine.fast.designs.designer import Designer
from rbo_flp.engine.search.clock import Clock
from rbo_flp.engine.search.progress import warn_of_long_search


def scattered(seed, sites, customers, spare=2.5, routes=None):
    draw = np.random.default_rng(seed)
    cost = 10 * np.linalg.norm(draw.random((customers, 1, 2)) - draw.random((sites, 2)), axis=2)
    if routes:
        cost[cost.argsort(axis=1).argsort(axis=1) >= routes] = np.inf
    demand, size = draw.uniform(5, 35, customers), draw.uniform(0.3, 1.7, sites)
    return rbo.Instance(
        fixed_cost=8 * customers / sites * (1 + size),
        capacity=size * spare * demand.sum() / sites,
        demand=demand,
        penalty=draw.choice([6, 30]),
        cost=cost,
    )


@pytest.mark.parametrize("weight", [0, 0.8])
@pytest.mark.parametrize("seed", range(24))
def test_clusters_and_rules_agree_with_screening(seed, weight, monkeypatch):
    """With so little memory that cuts and rows are forgotten all the time."""
    monkeypatch.setattr(separation, "WINDOW", 30)
    monkeypatch.setattr(frontier, "MOST_NUMBERS", 3000)
    instance = scattered(seed, 13, 30, [2.5, 1.4, 20][seed % 3], 6 if seed % 4 == 3 else None)
    rules = [{}, {"protected": ["F1", "F5"]}, {"max_sites": 6}, {"budget": 300}, {"min_sites": 9}]
    options = {"model": ["rbo", "ro"][seed // 12], "gap": 0, **rules[seed % 5]}
    screened, tree = (
        rbo.solve(instance, 1 + seed // 3 % 3, method=method, normal_weight=weight, **options)
        for method in ("screen", "branch-cut")
    )
    assert tree.objective == approx(screened.objective, rel=1e-8)


def test_the_second_thread_s_pace_does_not_change_the_answer(monkeypatch):
    def answer():
        result = rbo.solve(scattered(1, 30, 60), 2, gap=0.01, progress=False)
        return result.open, result.history[["lower_bound", "upper_bound"]].values.tolist()

    usual, improve, walks = answer(), Designer.improve, []

    def dawdling(*arguments):
        walks.append(sum(range(3_000_000)))
        return improve(*arguments)

    monkeypatch.setattr(Designer, "improve", dawdling)
    assert answer() == usual and len(walks) > 2


@pytest.mark.parametrize("method", ["screen", "branch-cut", "ccg"])
def test_no_time_still_beats_opening_nothing(method):
    instance = scattered(0, 16, 40).replace(penalty=100)
    result = rbo.solve(instance, 2, method=method, time_limit=1e-9)
    assert result.status == "time_limit" and result.open
    assert result.total_cost == approx(rbo.evaluate(instance, result.open, 2).total_cost)
    assert result.total_cost <= rbo.evaluate(instance, instance.facility_ids, 2).total_cost


def test_a_candidate_s_cost_lies_in_its_range(monkeypatch):
    instance, shown = scattered(2, 45, 120, spare=1.4), []
    for limit in (30, 60, 120, 240, 480):
        with monkeypatch.context() as patch:
            ticks = itertools.count()  # time passes each time that it is read
            patch.setattr(Clock, "elapsed", property(lambda _, ticks=ticks: next(ticks) / 100))
            result = rbo.solve(instance, 4, time_limit=limit / 100, progress=False)
        if candidate := result.candidate:
            shown.append(rbo.evaluate(instance, candidate.open, 4).total_cost)
            assert candidate.least_cost * (1 - 1e-9) <= shown[-1] <= candidate.most_cost
            assert candidate.least_cost < result.total_cost
    assert shown


def test_a_long_search_says_that_ctrl_c_keeps_the_best_design(capsys):
    warn_of_long_search.cache_clear()
    many = rbo.paper_instance(31, 5)
    rbo.solve(many, 0, time_limit=60)
    assert "Ctrl-C" not in capsys.readouterr().err
    rbo.sweep(many, [0, 1])
    assert capsys.readouterr().err.count("Ctrl-C") == 1


@pytest.mark.parametrize("seed", range(20))
def test_the_simplex_method_against_highs(seed):
    draw = np.random.default_rng(seed)
    cost, a, b = draw.integers(0, 4, 7) + 0.0, draw.integers(-2, 4, (9, 7)), draw.integers(0, 6, 9)
    a[:, -1] = 1  # the unbounded variable keeps it feasible
    tableau, x, dual = simplex.empty_tableau(cost, 6, 9), np.zeros(7), np.zeros(9)
    for row, least in zip(a, b):
        simplex.add_row(tableau, row + 0.0, least)
        simplex.optimise(tableau, np.inf)
    simplex.read_solution(tableau, x, dual)
    optimum = linprog(cost, -a, -b, bounds=[(0, 1)] * 6 + [(0, None)]).fun
    assert (a @ x >= b - 1e-7).all() and cost @ x == approx(optimum, abs=1e-7)
    assert dual @ b + np.minimum(0, cost - dual @ a).sum() == approx(optimum, abs=1e-7)
