import dataclasses
import math
import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from known import EXPECTED, case

import rbo_flp as rbo
from rbo_flp.engine.search.state import Search

GOOD = {"fixed_cost": 1, "capacity": 5, "demand": [4, 4], "penalty": 9, "cost": [[1, 2], [2, 1]]}


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("demand", [4, -1]), ("demand", [1, 2, 3]), ("penalty", math.nan), ("fixed_cost", math.inf),
        ("cost", [[1, 2], [3]]), ("cost", [1, 2]), ("fixed_cost", "many"),
        ("facility_ids", ["A", "A"]), ("customer_ids", ["A"]),
    ],
)  # fmt: skip
def test_bad_data_names_the_field(field, value):
    with pytest.raises(rbo.InputError, match=field):
        rbo.Instance(**GOOD | {field: value})


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("gamma", -1, "gamma"), ("gamma", 1.5, "gamma"), ("model", "bo", "model"),
        ("gap", 5, "gap"), ("time_limit", -1, "time_limit"), ("keep_open", ["Z"], "'Z'"),
        ("solver", "xpress", "pip install xpress"), ("method", "best", "method"),
    ],
)  # fmt: skip
def test_bad_arguments_are_named(name, value, message):
    with pytest.raises(rbo.InputError, match=message):
        rbo.solve(rbo.Instance(**GOOD), **{"gamma": 1, name: value})


def test_screen_refuses_large_instances_and_auto_takes_them():
    instance = rbo.paper_instance(26, 30)
    with pytest.raises(rbo.InputError, match="branch-cut"):
        rbo.solve(instance, 1, method="screen")
    assert rbo.solve(instance, 1).method == "branch-cut"


def test_pandas_objects_are_matched_by_label():
    cost = pd.DataFrame([[1, 2], [3, 4]], index=["p", "q"], columns=["A", "B"])
    instance = rbo.Instance(
        fixed_cost=pd.Series({"B": 7, "A": 5}),
        demand=pd.Series({"q": 1, "p": 2}),
        penalty=9,
        cost=cost,
    )
    assert (instance.facility_ids, instance.cost.tolist()) == (("B", "A"), [[4, 3], [2, 1]])


def test_result_is_immutable_and_adds_up():
    result = rbo.solve(case("uneven"), 1)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.open = ()
    with pytest.raises(ValueError, match="read-only"):
        result.instance.demand[0] = 0
    assert result.flows.cost.sum() == pytest.approx(result.transport_cost)
    assert result.served + result.unmet == pytest.approx(result.instance.total_demand)
    sites = result.sites.query("open")
    assert result.utilisation == pytest.approx((sites.load / sites.capacity).mean())


def test_undefined_measures():
    result = rbo.solve(rbo.Instance(**GOOD), 5)
    assert result.open == () and math.isnan(result.unit_service_cost)
    assert result.to_dict()["utilisation"] is None


def test_named_failure():
    instance = rbo.Instance(**GOOD)
    assert rbo.evaluate(instance, ["F1", "F2"], fail=["F1"]).total_cost == 2 + 4 + 2 + 27
    with pytest.raises(rbo.InputError, match="not open"):
        rbo.evaluate(instance, ["F2"], fail=["F1"])


def test_an_unproven_worst_case_is_not_reported():
    instance = rbo.paper_instance(80, 100)
    with pytest.raises(rbo.SolveError, match="could not be proven"):
        rbo.evaluate(instance, instance.facility_ids, 20, time_limit=0)


@pytest.mark.parametrize("method", ["screen", "branch-cut", "ccg-ddu"])
def test_ctrl_c_returns_valid_bounds(method, monkeypatch):
    record = Search.record

    def record_and_interrupt(search):
        record(search)
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Search, "record", record_and_interrupt)
    result = rbo.solve(case("us-10x40"), 3, method=method, gap=0)
    assert result.status == "interrupted"
    assert result.lower_bound <= EXPECTED["us-10x40", "rbo", 3] <= result.total_cost + 1e-4


def test_ccg_time_limit_returns_valid_bounds():
    result = rbo.solve(case("us-20x30"), 5, formulation="kkt", time_limit=1)
    assert result.status == "time_limit"
    assert result.lower_bound <= EXPECTED["us-20x30", "rbo", 5] <= result.total_cost + 1e-4


def test_sweep_equals_separate_solves():
    instance = case("uneven")
    table = rbo.sweep(instance, [2, 0, 1], penalties=[4, 12], keep_open=["F2"])
    assert len(table) == 12
    for row in table.itertuples():
        variant = instance.replace(penalty=row.penalty)
        alone = rbo.solve(variant, row.gamma, model=row.model, keep_open=["F2"])
        assert row.total_cost == pytest.approx(alone.total_cost)


def test_paper_instance_follows_table_2_and_never_changes():
    instance = rbo.paper_instance(30, 120, seed=3)
    assert instance.capacity.sum() == pytest.approx(1.2 * instance.total_demand)
    assert instance.penalty == pytest.approx(0.01 * instance.fixed_cost.mean())
    offsets = instance.customer_xy[:, None] - instance.facility_xy
    assert instance.cost == pytest.approx(np.linalg.norm(offsets, axis=2))
    assert rbo.paper_instance(seed=0).total_demand == pytest.approx(49291.0839786859, rel=1e-12)


def test_solving_loads_no_heavy_library():
    code = "import sys, rbo_flp as r; r.solve(r.paper_instance(), 1); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"pyomo", "matplotlib", "sphinx", "pandas"} & set(loaded)
