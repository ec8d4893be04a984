import numpy as np
import pandas as pd
import pytest
from known import INPUTS
from planner import CLEAN, COSTS

import rbo_flp as rbo
from rbo_flp.read.build.instance import build
from rbo_flp.read.build.values import read_values
from rbo_flp.read.grids.cells import Cells, Grid
from rbo_flp.read.plan import Field, Plan, Roster


def test_coordinates():
    instance = rbo.read_instance(INPUTS / "coordinates", penalty=25, cost_per_km=0.05)
    result = rbo.solve(instance, 1)
    assert (round(result.total_cost, 2), result.open) == (9963.23, ("Nord", "Küste"))
    assert "unlimited" in repr(result)


def test_planar_coordinates():
    sites = pd.DataFrame({"id": ["A"], "fixed_cost": 1, "x": 0, "y": 0})
    customers = pd.DataFrame({"id": ["p"], "demand": 1, "x": -3, "y": 4})
    assert rbo.read_instance(facilities=sites, customers=customers, penalty=1).cost.item() == 5


def test_distances_need_a_rate(folder):
    root = folder(costs=COSTS.replace("customer", "km"))
    with pytest.raises(rbo.InputError, match="cost_per_km=COST_PER_KM"):
        rbo.read_instance(root)
    assert np.array_equal(rbo.read_instance(root, cost_per_km=2).cost, 2 * CLEAN.cost)


def test_a_plan_alone_gives_the_instance():
    grid = Grid("sheet", {1: ["1.500", ""], 2: ["2", "x"]})
    rosters = {"facilities": Roster(("A", "B"), ""), "customers": Roster(("p",), "")}
    first, second = (Cells(grid, [row, row], [0, 1], [0, 1]) for row in (1, 2))
    fields = (
        Field("fixed_cost", "facilities", "", first, factor=2, marks=",", blank=7),
        Field("demand", "customers", "", value=3),
        Field("penalty", "customers", "", value=9),
        Field("cost", "costs", "", second),
    )
    instance = build(plan := Plan(rosters, fields), read_values(plan, []))
    assert (instance.fixed_cost.tolist(), instance.cost.tolist()) == ([3000, 14], [[2, np.inf]])
