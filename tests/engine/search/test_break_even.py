import math
from dataclasses import replace

import pytest
from brute_force import BruteForce, numbers, random_data, random_rules, sparse_data
from known import INPUTS

import rbo_flp as rbo
from rbo_flp.engine.search import break_even

DEAR = rbo.read_instance(INPUTS / "clean").replace(fixed_cost=[120050, 90000, 150000])


def words(result):
    return " ".join(str(result).split())


def pays(data, result, penalty, designs):
    """Whether one of the designs beats opening nothing, by brute force."""
    priced = data | {"penalty": [penalty] * len(data["demand"])}
    brute = BruteForce(priced, result.model, result.protected)
    nothing = brute.worst(frozenset(), 0)
    return any(brute.worst(design, result.gamma) < nothing * (1 - 1e-12) for design in designs)


def empty_answer(seed):
    data = (sparse_data if seed % 3 == 0 else random_data)(seed)
    data["penalty"] = [0] * len(data["demand"])
    rules = random_rules(seed, data)
    rules = {key: rules[key] for key in rules.keys() - {"keep_open", "min_sites"}}
    model = ("ro", "rbo")[seed // 4 % 2]
    result = rbo.solve(rbo.Instance(**data), seed // 8 % 3, model=model, **rules)
    return data, result, BruteForce(data, model).designs(**rules)


@pytest.mark.parametrize(
    "seeds", [range(72), pytest.param(range(72, 1500), marks=pytest.mark.slow)]
)
def test_a_site_pays_just_above_the_break_even_and_none_below(seeds):
    kinds = set()
    for seed in seeds:
        data, result, allowed = empty_answer(seed)
        if result.open:  # a free site ties with nothing
            continue
        penalty, proven, sites = result.break_even
        kinds.add(penalty is None)
        assert proven and "Why nothing opens" in words(result), seed
        if penalty is None:
            assert not pays(data, result, 10**9, allowed), seed
        else:
            assert numbers(sites) in allowed, seed
            assert pays(data, result, penalty * (1 + 1e-6) + 1e-9, [numbers(sites)]), seed
            assert not pays(data, result, penalty * (1 - 1e-6), allowed), seed
    assert kinds == {True, False}


def test_without_time_the_break_even_is_a_labelled_bound(monkeypatch):
    exact = rbo.solve(DEAR, 1).break_even
    monkeypatch.setattr(break_even, "MOST_SECONDS", 0.0)
    result = rbo.solve(DEAR, 1)
    penalty, proven, sites = result.break_even
    assert not proven and exact.penalty <= penalty < math.inf
    assert "At most" in words(result)
    there = DEAR.replace(penalty=penalty * 1.000001)
    assert rbo.evaluate(there, sites, 1).total_cost < rbo.evaluate(there, [], 1).total_cost


@pytest.mark.parametrize(("status", "solves"), [("interrupted", 1), ("time_limit", 2)])
def test_a_solve_that_was_cut_short_proves_nothing(status, solves):
    empty, calls = rbo.solve(DEAR, 1), []

    def cut_short(*arguments):
        calls.append(arguments)
        return replace(empty, status=status)

    found = break_even.break_even(empty, cut_short, rbo.evaluate, None)
    assert not found.proven and found.penalty > empty.break_even.penalty
    assert len(calls) == solves


@pytest.mark.parametrize(
    ("changes", "options", "reason"),
    [
        ({}, {}, "(2 sites) costs 210,050.00 to open"),
        ({"penalty": 2}, {}, "no route costs less"),
        ({"fixed_cost": 4000}, {}, "of the routes cost more than the penalty"),
        ({}, {"max_sites": 1}, "the rules allow at most 1"),
        ({}, {"budget": 200000}, "more than the budget"),
        ({}, {"keep_closed": ["Nord", "Süd"]}, "only 1 can open"),
        ({"capacity": 0}, {}, "both capacity and a route"),
        ({"demand": [0] * 5}, {}, "no demand"),
    ],
)
def test_the_reason_fits_the_case(changes, options, reason):
    result = rbo.solve(DEAR.replace(**changes), 1, **options)
    assert reason in words(result) and reason in result._repr_html_()


def test_the_explanation_is_saved_and_only_empty_answers_have_one(tmp_path):
    result = rbo.solve(DEAR, 1)
    rbo.save_result(result, tmp_path)
    assert str(rbo.load_result(tmp_path)) == str(result)
    assert "Break-even penalty" in (tmp_path / "result-report.html").read_text("utf-8")
    for other in (rbo.solve(DEAR, 1, min_sites=1), rbo.evaluate(DEAR, [], 1)):
        assert other.break_even is None and "nothing opens" not in str(other)
