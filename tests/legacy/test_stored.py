"""Files that each release stored open whole."""

import csv
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from known import INPUTS

import rbo_flp as rbo
from rbo_flp.cli import main
from rbo_flp.problem.rules import RULES

FIRST, SECOND = (Path(__file__).parent / f"release_{k}/stored" for k in (1, 2))
SOLVED = [
    FIRST / "solve.json",
    FIRST / "ccg.json",
    SECOND / "rules.json",
    SECOND / "unlimited.json",
]


def assert_holds(value, stored):
    """Every key of `stored` is in `value` with the same content. New keys are welcome."""
    if isinstance(stored, dict):
        for key in stored:
            assert_holds(value[key], stored[key])
    elif isinstance(stored, list):
        for pair in zip(value, stored, strict=True):
            assert_holds(*pair)
    elif stored is None:
        assert value is None or value == np.inf  # no route, or no limit
    else:
        assert value == (pytest.approx(stored, rel=1e-12) if isinstance(stored, float) else stored)


@pytest.mark.parametrize("path", [*SOLVED, FIRST / "what-if.json"], ids=lambda path: path.stem)
def test_a_result_opens_whole(path, tmp_path):
    stored = json.loads(path.read_bytes())
    del stored["format"], stored["version"]
    data, history = stored.pop("instance"), stored.pop("history")
    flows, unmet = stored.pop("flows"), stored.pop("unmet_by_customer")
    routes = {(data["customer_ids"][i], data["facility_ids"][j]): x for i, j, x in flows}

    opened = rbo.load_result(path)
    rbo.save_result(opened, tmp_path)
    for result in (opened, rbo.load_result(tmp_path)):
        assert_holds(result.to_dict(), stored)
        assert_holds(result.history.to_dict("records"), history)
        assert_holds(result.customers.unmet, unmet)
        assert result.flows.set_index(["customer", "facility"]).quantity.to_dict() == routes
        fields = {field: getattr(result.instance, field) for field in data}
        assert_holds(fields | ({"capacity": None} if result.instance.unlimited else {}), data)
        assert f"{stored['total_cost']:,.2f}" in str(result)


@pytest.mark.parametrize("path", SOLVED, ids=lambda path: path.stem)
def test_solving_again_gives_the_stored_cost_and_the_same_normal_year(path):
    stored = rbo.load_result(path)
    options = {name: getattr(stored, name) for name in ("model", "method", *RULES)}
    again = rbo.solve(stored.instance, stored.gamma, gap=0, **options)
    assert (stored.total_cost, stored.normal_cost) == pytest.approx(
        (again.total_cost, again.normal_cost)
    )


@pytest.mark.parametrize("folder", [FIRST, SECOND], ids=["first", "second"])
def test_a_pickled_result_loads(folder, tmp_path):
    result = pickle.loads((folder / "result.pickle").read_bytes())
    today = rbo.solve(result.instance, 1)
    assert (result.objective, result.normal_cost) == pytest.approx((8598.125, today.normal_cost))
    assert result.flows.equals(today.flows) and len(result.history)
    assert "8,598.1" in str(result)
    rbo.save_result(result, tmp_path)
    assert rbo.load_result(tmp_path).open == result.open


def test_a_sweep_keeps_its_keys_and_values(capfd):
    stored = json.loads((SECOND / "sweep.json").read_bytes())
    assert main(["sweep", str(INPUTS / "clean"), "--max-sites=1-3", "--json"]) == 0
    for row in stored["rows"]:
        del row["seconds"]
    assert_holds(json.loads(capfd.readouterr().out), stored | {"notes": {}})


@pytest.mark.parametrize("folder", [FIRST, SECOND], ids=["first", "second"])
def test_an_instance_opens_whole(folder):
    def table(name):
        with open(folder / "instance" / f"{name}.csv", encoding="utf-8-sig") as file:
            rows = list(csv.reader(file))[1:]
        return tuple(row[0] for row in rows), np.array([row[1:] for row in rows], float).tolist()

    def read(ids, *columns):
        return ids, np.column_stack([each for each in columns if each is not None]).tolist()

    it = rbo.read_instance(folder / "instance")
    assert table("facilities") == read(it.facility_ids, it.fixed_cost, it.capacity, it.facility_xy)
    assert table("customers") == read(it.customer_ids, it.demand, it.penalty, it.customer_xy)
    assert table("costs") == read(it.customer_ids, it.cost)
    assert it.geographic == (folder == FIRST)
