"""Files that the first release stored open whole."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

import rbo_flp as rbo

STORED = Path(__file__).parent / "release_1/stored"


def assert_holds(value, stored):
    """Every key of `stored` is in `value` with the same content. New keys are welcome."""
    if isinstance(stored, dict):
        for key in stored:
            assert_holds(value[key], stored[key])
    elif isinstance(stored, list):
        for pair in zip(value, stored, strict=True):
            assert_holds(*pair)
    else:
        assert value == (pytest.approx(stored, rel=1e-12) if isinstance(stored, float) else stored)


@pytest.mark.parametrize("name", ["solve", "ccg", "what-if"])
def test_a_result_opens_whole(name, tmp_path):
    stored = json.loads((STORED / f"{name}.json").read_bytes())
    del stored["format"], stored["version"]
    data, history = stored.pop("instance"), stored.pop("history")
    flows, unmet = stored.pop("flows"), stored.pop("unmet_by_customer")
    routes = {(data["customer_ids"][i], data["facility_ids"][j]): x for i, j, x in flows}

    opened = rbo.load_result(STORED / f"{name}.json")
    rbo.save_result(opened, tmp_path)
    for result in (opened, rbo.load_result(tmp_path)):
        assert_holds(result.to_dict(), stored)
        assert_holds(result.history.to_dict("records"), history)
        assert_holds(result.customers.unmet, unmet)
        assert result.flows.set_index(["customer", "facility"]).quantity.to_dict() == routes
        fields = {field: getattr(result.instance, field) for field in data}
        assert_holds(fields | ({"capacity": None} if result.instance.unlimited else {}), data)
        assert f"{stored['total_cost']:,.2f}" in str(result)


@pytest.mark.parametrize("name", ["solve", "ccg"])
def test_solving_again_gives_the_stored_cost(name):
    stored = rbo.load_result(STORED / f"{name}.json")
    options = {"model": stored.model, "keep_open": stored.keep_open, "gap": 0}
    again = rbo.solve(stored.instance, stored.gamma, method=stored.method, **options)
    assert again.total_cost == pytest.approx(stored.total_cost)


def test_an_instance_opens_whole():
    def table(name):
        with open(STORED / "instance" / f"{name}.csv", encoding="utf-8-sig") as file:
            rows = list(csv.reader(file))[1:]
        return tuple(row[0] for row in rows), np.array([row[1:] for row in rows], float).tolist()

    def read(ids, *columns):
        return ids, np.column_stack(columns).tolist()

    it = rbo.read_instance(STORED / "instance")
    assert table("facilities") == read(it.facility_ids, it.fixed_cost, it.capacity, it.facility_xy)
    assert table("customers") == read(it.customer_ids, it.demand, it.penalty, it.customer_xy)
    assert table("costs") == read(it.customer_ids, it.cost)
    assert it.geographic
