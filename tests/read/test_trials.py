"""One small network, with one thing changed as planners' published files have it."""

import re
import shlex

import numpy as np
import pytest
from known import INPUTS
from planner import read, second_attempt

import rbo_flp as rbo
from rbo_flp.problem.doubts import is_warning

CLEAN = 8598.125


def cost(instance, model="rbo"):
    return pytest.approx(rbo.solve(instance, 1, model=model).total_cost)


def warnings(instance):
    return [note for note in instance.notes if is_warning(note)]


@pytest.mark.parametrize(
    ("name", "options", "note"),
    [
        ("distance-in-metres", "--cost-per-km 0.1", "converted from metres"),
        ("distance-and-duration", "--cost-per-km 0.1", "not used: 'duration_min'"),
        ("origin-is-customer", "", "customer = origin"),
        ("two-id-columns", "", "id = areaID"),
        ("id-header-says-demand", "", "demand = Units"),
        ("customers-called-facilities", "", "customers from facilities.csv"),
        ("unnamed-sheets.xlsx", "", "Tabelle3"),
        ("sites-without-ids", "", "cost table's order"),
        ("file-per-parameter", "--penalty 25", "capacity.csv"),
        ("cjk-names", "", "matched by id"),
    ],
)
def test_read_at_once(name, options, note):
    instance = read("check", INPUTS / name, *options.split())
    assert (cost(instance), cost(instance, "ro")) == (CLEAN, 8296.625)
    assert note in " ".join(instance.notes) and not warnings(instance)


@pytest.mark.parametrize(
    ("name", "message", "total"),
    [
        ("absent-pairs", "--no-route blank", 8483.5),
        ("capacity-in-kunits", "says thousands", CLEAN),
        ("blank-capacity", "cell C3.*--blank capacity=unlimited", 7731),
        ("no-header-row", "no header row.*by position", CLEAN),
        ("two-cost-columns", "construction_cost.*operating_cost", CLEAN),
        ("unknown-site", "'Sued' is no known site.*'Süd' has no costs", CLEAN),
        ("missing-cost", "costs.csv.*04109.*Süd.*--no-route blank", None),
        ("three-things-missing", "fixed_cost.*'population' as the demand.*penalty", None),
        ("no-demand", "--demand DEMAND", None),
        ("coordinates", "--penalty PENALTY --cost-per-km COST_PER_KM", None),
    ],
)
def test_one_message_whose_command_runs(name, message, total):
    answers = {
        "FIXED_COST_COLUMN": 2,
        "CAPACITY_COLUMN": 3,
        "DEMAND_COLUMN": 2,
        "PENALTY_COLUMN": 3,
    }
    text, instance = second_attempt(INPUTS / name, **answers)
    assert re.search(message, text, re.DOTALL), text
    assert total is None or cost(instance) == total


def test_one_demand_for_all():
    assert cost(rbo.read_instance(INPUTS / "no-demand", demand=1, fixed_cost=10)) == 70.5


@pytest.mark.parametrize(
    ("name", "option", "total"),
    [
        ("marker-costs", "--no-route 999999", 8483.5),
        ("whole-demand-costs", "--whole-demand-costs", CLEAN),
        ("handling-cost", "--column handling_cost=variable_cost", CLEAN),
    ],
)
def test_a_warning_names_the_option_that_silences_it(name, option, total):
    [warning] = warnings(rbo.read_instance(INPUTS / name))
    instance = read("check", INPUTS / name, *shlex.split(option))
    assert option in warning and cost(instance) == total and not warnings(instance)


def test_a_handling_cost_is_not_added_unasked():
    assert cost(rbo.read_instance(INPUTS / "handling-cost")) == 8327.625


def test_existing_sites():
    [warning] = warnings(rbo.read_instance(INPUTS / "existing-column"))
    assert "'existing'" in warning and "--keep-open Küste" in warning


def test_nothing_pays():
    assert rbo.solve(rbo.read_instance(INPUTS / "nothing-pays"), 1).open == ()


def test_degrees_west():
    east = rbo.read_instance(INPUTS / "degrees-west", cost_per_km=0.005)
    west = rbo.read_instance(INPUTS / "degrees-west", cost_per_km=0.005, degrees_west=True)
    assert "--degrees-west" in " ".join(east.notes) and "--degrees" not in " ".join(west.notes)
    assert west.facility_xy[0].tolist() == [-104.99, 39.74] and np.allclose(east.cost, west.cost)
