"""Missing routes, rules and far-apart magnitudes, against the exact brute force."""

import csv
import shlex

import pytest
from brute_force import BruteForce, mixed_data, numbers, random_data, random_rules, sparse_data
from known import TESTS, case
from pytest import approx

import rbo_flp as rbo

pytestmark = pytest.mark.parametrize("method", ["screen", "branch-cut"])
both_models = pytest.mark.parametrize("model", ["ro", "rbo"])


def check(data, gamma, model, method, rules):
    truth, instance = BruteForce(data, model, rules.get("protected", ())), rbo.Instance(**data)
    optimum = truth.optimum(gamma, **rules)
    if optimum is None:
        with pytest.raises(rbo.InputError, match="No design obeys"):
            rbo.solve(instance, gamma, model=model, method=method, **rules)
        return None
    result = rbo.solve(instance, gamma, model=model, method=method, gap=0, **rules)
    design, failed = numbers(result.open), numbers(result.disrupted)
    assert result.status == "optimal" and design in truth.designs(**rules)
    assert failed <= design - truth.protected and len(failed) <= gamma
    assert result.total_cost == approx(optimum, rel=3e-9, abs=0)
    assert result.total_cost == approx(truth.worst(design, gamma), rel=3e-9, abs=0)
    return result, truth, design, failed


@both_models
@pytest.mark.parametrize("data", [random_data, sparse_data])
def test_routes_and_rules(data, model, method):
    for seed in range(120):
        network, gamma = data(seed, 6), seed // 4 % 4
        rules = random_rules(seed, network) if seed % 5 else {}
        if found := check(network, gamma, model, method, rules):
            result, truth, design, failed = found
            assert result.served == approx(truth.second_stage(design - failed)[1]), seed
            least = min(served for _, served in truth.scenarios(design, gamma))
            assert result.guaranteed_service == approx(least), seed


@both_models
@pytest.mark.parametrize(
    "seeds", [range(150), pytest.param(range(150, 3000), marks=pytest.mark.slow)], ids=str
)
def test_mixed_magnitudes(seeds, model, method):
    for seed in seeds:
        data = mixed_data(seed)
        if seed % 3 == 0:
            routes = sparse_data(seed // 2)["cost"]
            data["cost"] = [
                [gone if gone == float("inf") else c for c, gone in zip(*rows)]
                for rows in zip(data["cost"], routes)
            ]
        check(data, seed // 8 % 3, model, method, {})


def test_routes_that_cost_1e9(method):
    first = rbo.solve(case("huge-routes-1"), 0, model="ro", method=method, gap=0)
    assert (first.open, first.total_cost) == (("B",), approx(2201))
    second = rbo.solve(case("huge-routes-2"), 0, model="ro", method=method, gap=0)
    assert second.total_cost == approx(3464.2)
    assert rbo.evaluate(case("huge-routes-3"), ["F2"], 2, model="ro").total_cost == approx(885.7)


def test_known_optima_under_rules(method):
    with open(TESTS / "rules/expected.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 40
    for row in rows:
        words, rules = shlex.split(row["rules"]), {}
        for flag, value in zip(words[::2], words[1::2]):
            rules[flag[2:].replace("-", "_")] = int(value) if value.isdigit() else value.split(",")
        instance = rbo.read_instance(TESTS / "rules" / row["case"])
        options = {"model": row["model"], "method": method, "gap": 0}
        result = rbo.solve(instance, int(row["gamma"]), **options, **rules)
        assert result.total_cost == approx(float(row["total_cost"]), abs=0.006), row
