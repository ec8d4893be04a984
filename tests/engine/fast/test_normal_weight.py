"""The tree, its annealer and its prover, when the normal year has a weight."""

import csv
import itertools

import numpy as np
import pytest
from brute_force import numbers, random_data, random_rules, sparse_data
from brute_operators import OperatorBruteForce
from known import TESTS
from pytest import approx

import rbo_flp as rbo
from rbo_flp.engine.fast.branch_cut import tree
from rbo_flp.engine.fast.designs.designer import Designer
from rbo_flp.engine.fast.designs.prover import Findings
from rbo_flp.engine.search.clock import Clock

WEIGHTS = (0.8, 0.3, 1, 0.999, 0.001)


@pytest.fixture(params=["with the designer", "alone"])
def with_or_without_designer(request, monkeypatch):
    """The designer finds most optima, which would hide a bound that is too high."""
    if request.param == "alone":
        monkeypatch.setattr(Designer, "improve", lambda _, design, upper, *hint: Findings(upper))
        monkeypatch.setattr(tree, "try_simple_designs", lambda search: None)


def test_known_optima():
    folder = TESTS / "operators"
    with open(folder / "expected.csv", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["events"] == "sites"]
    rows = [row for row in rows if row["operator"] in ("ro", "rbo")]
    instance = rbo.read_instance(folder / "network")
    for row in rows:
        asked = {"model": row["operator"], "normal_weight": float(row["normal_weight"])}
        result = rbo.solve(instance, int(row["gamma"]), method="branch-cut", gap=0, **asked)
        assert result.objective == approx(float(row["objective"]))
    assert len(rows) == 8


@pytest.mark.parametrize(
    "seeds", [range(60), pytest.param(range(60, 3000), marks=pytest.mark.slow)]
)
def test_against_brute_force(seeds, with_or_without_designer):
    solved = 0
    for seed in seeds:
        data = (sparse_data if seed % 2 else random_data)(seed)
        model, gamma, weight = "rbo" if seed % 3 else "ro", seed // 4 % 4, WEIGHTS[seed % 5]
        rules = random_rules(seed, data) if seed % 11 < 5 else {}
        brute = OperatorBruteForce(data, model, weight=weight, protected=rules.get("protected", ()))
        if (best := brute.optimum(gamma, **rules)) is None:
            continue
        asked = {"model": model, "normal_weight": weight, **rules}
        result = rbo.solve(rbo.Instance(**data), gamma, method="branch-cut", gap=0, **asked)
        found = result.objective, result.lower_bound, result.total_cost
        truth = best, best, brute.worst(numbers(result.open), gamma)
        assert found == approx(truth, rel=3e-7, abs=1e-9), seed
        solved += 1
    assert solved > len(seeds) / 2


@pytest.mark.parametrize("model", ["ro", "rbo"])
def test_bounds_hold_wherever_the_clock_stops(model, monkeypatch):
    instance, asked = rbo.paper_instance(13, 25), {"model": model, "normal_weight": 0.8}
    best, statuses = rbo.solve(instance, 2, method="screen", **asked).objective, set()
    for limit in (0, 3, 10, 30, 100, 300, 1e6):
        ticks = itertools.count()  # time passes each time that it is read
        monkeypatch.setattr(Clock, "elapsed", property(lambda _, ticks=ticks: next(ticks) / 100))
        result = rbo.solve(instance, 2, method="branch-cut", gap=0, time_limit=limit / 100, **asked)
        assert result.lower_bound <= best * (1 + 1e-9) <= result.objective * (1 + 2e-9)
        assert result.history.upper_bound.iloc[-1] == approx(result.objective)
        statuses.add(result.status)
    assert statuses == {"time_limit", "optimal"}


@pytest.mark.parametrize("weight", WEIGHTS)
def test_the_annealer_judges_a_design_by_the_objective(weight, monkeypatch):
    instance, searches = rbo.paper_instance(6, 20), []
    monkeypatch.setattr(tree.Tree, "run", lambda self, _: searches.append(self.search))
    rbo.solve(instance, 2, method="branch-cut", normal_weight=weight)
    walk = Designer(searches[0])._walk_from(np.ones(6, bool))
    known = rbo.evaluate(instance, instance.facility_ids, 2)
    assert walk.cost[0] == approx(weight * known.normal_cost + (1 - weight) * known.total_cost)
