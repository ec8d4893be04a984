import json
import math
import random

import pytest
from brute_force import BruteForce, numbers, random_data, random_rules, sparse_data
from known import INPUTS

import rbo_flp as rbo
from rbo_flp.output.saving import sweep_files
from rbo_flp.plots import plot_limits
from rbo_flp.results.history import Candidate
from rbo_flp.results.summary import ranking_as_text, sweep_as_text

CLEAN = rbo.read_instance(INPUTS / "clean")


@pytest.mark.parametrize("seed", range(24))
def test_each_value_of_a_limit_gets_the_optimum_or_is_infeasible(seed):
    data = (sparse_data if seed % 3 else random_data)(seed)
    sites = len(data["fixed_cost"])
    rules = random_rules(seed, data)
    rules = {key: rules.get(key, []) for key in ("keep_open", "keep_closed", "protected")}
    rules["keep_closed"] = sorted(set(rules["keep_closed"]) - set(rules["keep_open"]))
    name = ("n_sites", "min_sites", "max_sites", "budget")[seed % 4]
    values = [0, 4, 11, 100] if name == "budget" else range(sites + 2)

    table = rbo.sweep(rbo.Instance(**data), [1, 2], **rules, **{name: values})
    assert len(table) == 4 * len(values)
    brutes = {model: BruteForce(data, model, rules["protected"]) for model in ("ro", "rbo")}
    for row, value in zip(table.itertuples(), [*values] * 4):
        limit = dict.fromkeys(["min_sites", "max_sites"] if name == "n_sites" else [name], value)
        assert all(getattr(row, key) == value for key in limit)
        best = brutes[row.model].optimum(row.gamma, **rules, **limit)
        if best is None:
            assert row.status == "infeasible" and math.isnan(row.total_cost)
            assert name in row.reason
        else:
            assert (row.status, row.total_cost) == ("optimal", pytest.approx(best))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n_sites": [4, 5]}, "No design obeys"),
        ({"n_sites": [1, 2], "max_sites": 2}, "leave out"),
        ({"max_sites": [1, 2], "budget": [1, 2]}, "one limit at a time"),
        ({"budget": [1000, -1]}, "budget must be"),
        ({"budget": "1000"}, "budget must be"),
        ({"max_sites": []}, "at least one value"),
        ({"max_sites": [1, 2], "protected": ["Nowhere"]}, "Nowhere"),
    ],
)
def test_bad_limits_are_errors_and_not_rows(arguments, message):
    with pytest.raises(rbo.InputError, match=message):
        rbo.sweep(CLEAN, [1], **arguments)


def test_a_sweep_is_shown_and_saved_with_its_rules_and_gaps():
    cost = CLEAN.cost.copy()
    cost[0, 2] = math.inf
    instance = CLEAN.replace(cost=cost, capacity=[math.inf, 250, 400])
    table = rbo.sweep(instance, [1], models="ro", keep_open=iter(["Süd"]), n_sites=range(4))
    table["candidate"] = [None, None, Candidate(("Nord", "Süd"), 7.0, 9.0), None]
    files = sweep_files(table, instance)
    saved = json.loads(files["result-sweep.json"], parse_constant=pytest.fail)
    assert (saved["missing_routes"], saved["unlimited_sites"]) == (1, ["Nord"])
    assert [row["n_open"] for row in saved["rows"]] == [None, 1, 2, 3]
    assert all(row["keep_open"] == ["Süd"] for row in saved["rows"])
    assert saved["rows"][2]["candidate"]["most_cost"] == 9
    assert '"Nord, Süd",7.0,9.0' in files["result-sweep.csv"].decode()

    lines = sweep_as_text(table, []).splitlines()
    assert "No design obeys" in lines[1] and "unproven candidate" in lines[3]
    assert f" {table.total_cost[2] - table.total_cost[3]:,.2f} " in lines[4]
    cost_axes, service_axes = plot_limits(table).figure.axes
    assert list(cost_axes.lines[0].get_ydata()[1:]) == list(table.total_cost[1:])
    assert list(service_axes.lines[0].get_ydata()[1:]) == list(table.served[1:])
    assert list(cost_axes.lines[-1].get_xdata()) == [0]


@pytest.mark.parametrize("seed", range(40))
def test_the_ranking_agrees_with_protecting_each_site_in_turn(seed):
    data, draw = (sparse_data if seed % 2 else random_data)(seed), random.Random(seed)
    instance = rbo.Instance(**data)
    model, gamma = draw.choice(["ro", "rbo"]), draw.randint(1, 2)
    design = [name for name in instance.facility_ids if draw.random() < 0.85]
    safe = [name for name in design if draw.random() < 0.2]
    fail = None if seed % 5 else []  # a named failure is ranked by its worst case too
    result = rbo.evaluate(instance, design, gamma, model=model, protected=safe, fail=fail)

    ranking = rbo.rank_protection(result)
    assert set(ranking.index) == set(design) - set(safe)
    assert ranking.saving.is_monotonic_decreasing
    before = BruteForce(data, model, safe).worst(numbers(design), gamma)
    text = ranking_as_text(ranking)
    for site, row in ranking.iterrows():
        after = BruteForce(data, model, [*safe, site]).worst(numbers(design), gamma)
        assert (row.total_cost, row.saving) == pytest.approx((after, before - after))
        assert (f"{site} (then" in text) == (after < before)
