"""One small network, with one thing changed as planners' published files have it."""

import re
import shlex

import numpy as np
import pytest
from known import INPUTS
from planner import pasted, read, second_attempt, warnings

import rbo_flp as rbo

CLEAN = 8598.125
ANSWERS = {  # what only the planner knows
    "FIXED_COST_COLUMN": 2,
    "CAPACITY_COLUMN": 3,
    "DEMAND_COLUMN": 2,
    "PENALTY_COLUMN": 3,
    "FIXED_COST_RATE": 0.01,
    "CUSTOMERS_KIND": "Jan",
    "NAME": "cp1252",
}
REFUSED = {"demands-first.txt": "another layout", "model.dat": "is AMPL data.*CSV"}


def cost(instance, model="rbo"):
    return pytest.approx(rbo.solve(instance, 1, model=model).total_cost)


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
        ("tonnes-in-cells", "", "capacity is in kg, and demand in t"),
        ("penalty-per-kg", "", "penalty is per kg, and demand in t"),
        ("result-prefix", "", "costs from resulting_costs.csv"),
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
        ("two-currencies", "in ¥, but cost is in [$]", CLEAN),
        ("months-in-rows", "Jan or Feb or Mar", CLEAN),
        ("missing-cost", "costs.csv.*04109.*Süd.*--no-route blank", None),
        ("three-things-missing", "fixed_cost.*'population' as the demand.*penalty", None),
        ("no-demand", "--demand DEMAND", None),
        ("coordinates", "--penalty PENALTY --cost-per-km COST_PER_KM", None),
    ],
)
def test_one_message_whose_command_runs(name, message, total):
    text, instance = second_attempt(INPUTS / name, **ANSWERS)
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
    [warning] = warnings(read("check", INPUTS / name))
    instance = read("check", INPUTS / name, *shlex.split(option))
    assert option in warning and cost(instance) == total and not warnings(instance)


def test_a_handling_cost_is_not_added_unasked():
    assert cost(rbo.read_instance(INPUTS / "handling-cost")) == 8327.625


def test_existing_sites():
    [warning] = warnings(rbo.read_instance(INPUTS / "existing-column"))
    assert "'existing'" in warning and "keep_open=['Küste']" in warning


def test_nothing_pays():
    assert rbo.solve(rbo.read_instance(INPUTS / "nothing-pays"), 1).open == ()


def test_degrees_west():
    east = rbo.read_instance(INPUTS / "degrees-west", cost_per_km=0.005)
    west = rbo.read_instance(INPUTS / "degrees-west", cost_per_km=0.005, degrees_west=True)
    assert "degrees_west=True" in " ".join(east.notes) and "degrees_west" not in " ".join(
        west.notes
    )
    assert west.facility_xy[0].tolist() == [-104.99, 39.74] and np.allclose(east.cost, west.cost)


def total(name, options):
    instance = read("check", INPUTS / name, *options.split())
    return round(rbo.solve(instance, 1).total_cost, 2), warnings(instance)


@pytest.mark.parametrize("name", REFUSED)
def test_another_format_is_named(name):
    with pytest.raises(rbo.InputError, match=REFUSED[name]):
        rbo.read_instance(INPUTS / name, penalty=25)


def test_a_title_in_thousands_outlasts_another_fields_scale():
    _, [warning] = total("title-in-thousands", "--scale fixed_cost=12")
    assert "--scale demand=1000" in warning
    instance = rbo.read_instance(
        INPUTS / "title-in-thousands", scale={"fixed_cost": 12, "demand": 1000}
    )
    assert cost(instance) == CLEAN and not warnings(instance)


def test_sites_of_another_year():
    [warning] = warnings(rbo.read_instance(INPUTS / "other-year", where={"Year": 2026}))
    assert re.search("facilities.csv has the Year '2026'.*'2025'", warning)


def test_roads_shorter_than_straight_lines():
    _, [warning] = total("miles-unlabelled", "--cost-per-km 0.03")
    assert re.search("shorter than the straight lines.*--distance-unit mi", warning)
    assert total("miles-unlabelled", "--cost-per-km 0.03 --distance-unit mi") == (11709.79, [])


def test_degrees_south():
    notes = read("check", INPUTS / "southern-unsigned", "--cost-per-km=0.1", "--degrees-west").notes
    assert "--degrees-south" in " ".join(notes)
    options = {"cost_per_km": 0.1, "degrees_west": True, "degrees_south": True}
    peru = rbo.read_instance(INPUTS / "southern-unsigned", **options)
    assert peru.facility_xy[0].tolist() == [-71.605, -13.201]
    assert round(rbo.solve(peru, 1).total_cost, 2) == 8157.02


def test_minutes_typed_with_an_accent():
    assert total("minute-sign", "--cost-per-km 0.03") == (10350.55, [])


def offered(note):
    """The options of each sentence that ends in some."""
    found = re.findall(r" (--[a-z].*?)(?:, where .*?)?\.(?= [A-Z]|$)", note)
    return [pasted(f"rbo-flp {options}", **ANSWERS) for options in found]


@pytest.mark.parametrize("name", sorted({path.name for path in INPUTS.iterdir()} - {*REFUSED}))
def test_every_offered_command_runs(name):
    words = ["solve", INPUTS / name, "--gamma=1"]
    try:
        instance = read(*words)
    except rbo.InputError as error:
        answers = ANSWERS | {"CUSTOMERS_KIND": 2026} if name == "other-year" else ANSWERS
        instance = read(*(words := pasted(str(error), **answers)))
    for note in instance.notes:
        assert bool(offered(note)) == (" --" in note)
        for options in offered(note):
            assert note not in read(*words, *options).notes


@pytest.mark.parametrize("name", sorted(path.name for path in INPUTS.iterdir()))
def test_python_is_told_of_no_flags(name):
    try:
        text = " ".join(rbo.read_instance(INPUTS / name).notes)
    except rbo.InputError as error:
        text = str(error)
    assert not re.search(r" --[a-z]", text)
