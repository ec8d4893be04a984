import re

import pandas as pd
import pytest
from planner import assert_clean, second_attempt, write

import rbo_flp as rbo
from rbo_flp.cli import inputs
from rbo_flp.cli.arguments import parser


def test_a_totals_row_under_any_name():
    sites = pd.DataFrame({"id": ["A"], "fixed_cost": 1, "x": 0, "y": 0})
    customers = pd.DataFrame({"id": [*"pqr", "UK"], "demand": [1, 5, 2, 8], "x": 1, "y": 1})
    with pytest.raises(rbo.InputError, match="cell B5.*totals row"):
        rbo.read_instance(facilities=sites, customers=customers, penalty=1)


def test_the_id_column_is_the_one_that_the_costs_use(folder):
    sites = "id,name,fixed_cost,capacity\n3,Nord,1200.5,300\n6,Süd,900,250\n8,Küste,1500,400\n"
    assert_clean(rbo.read_instance(folder(facilities=sites)))


def test_an_overridden_column_is_not_taken_for_the_ids():
    sites, customers = pd.DataFrame({"fixed_cost": [7, 7]}), pd.DataFrame({"demand": [1]})
    tables = {"facilities": sites, "customers": customers, "costs": [[3, 4]]}
    instance = rbo.read_instance(**tables, fixed_cost=2, penalty=9)
    assert (instance.facility_ids, instance.fixed_cost.tolist()) == (("F1", "F2"), [2, 2])


NUMBERED = {
    "facilities": "id,Region,City,fixed_cost,x,y|1,N,Ayr,9,0,0|2,,Ayr,9,1,0|3,N,Hull,9,2,0",
    "customers": "id,name,demand,penalty,tier,x,y|p,Pia,1,9,2,0,1|q,,1,9,0.5,1,1",
}


def test_names_stand_in_for_ids_that_are_numbers(tmp_path):
    instance = rbo.read_instance(write(tmp_path, NUMBERED))
    assert instance.facility_ids == ("1", "2", "3") and instance.customer_names is None
    assert instance.facility_names == ("Ayr 1", "Ayr 2", "Hull")
    chosen = rbo.read_instance(tmp_path, columns={"facilities.name": "none", "customers.name": 2})
    assert (chosen.facility_names, chosen.customer_names) == (None, ("Pia", "q"))


def asked(folder, *options):
    words = ["solve", str(folder), "--gamma=1", *options]
    args = parser().parse_args(words)
    args.typed = ["rbo-flp", *words]
    return args, inputs.read(args)


def test_columns_for_the_operator_and_the_adversary(tmp_path):
    args, instance = asked(write(tmp_path, NUMBERED), "--priority=Tier", "--fail-together=region")
    assert (args.priorities, args.groups) == ([2, 0.5], ["N", "", "N"])
    assert not re.search("'Region'|'tier'", " ".join(instance.notes))
    args, instance = asked(tmp_path, "--priority=penalty")
    assert args.priorities == instance.penalty.tolist() == [9, 9]


def test_a_priority_follows_its_customer(tmp_path):
    customers = "id,demand,penalty,x,y|p,1,9,0,1|Total,2,,,|q,1,9,1,1"
    write(tmp_path, NUMBERED | {"customers": customers, "tiers": "id,tier|q,3|p,7"})
    assert asked(tmp_path, "--priority=tier", "--skip-rows=customers=3")[0].priorities == [7, 3]


@pytest.mark.parametrize(
    ("option", "cell", "message"),
    [
        ("--priority=rank", "1", "customers.csv has no column 'rank'.*--priority PRIORITY_COLUMN"),
        ("--fail-together=tier", "1", "facilities.csv has no column 'tier'.*Region"),
        ("--priority=tier", "-1", "customers.csv, cell E3: the priority of 'q'.*not negative"),
        ("--priority=tier", "", "customers.csv, cell E3: the priority of 'q' is missing"),
        ("--priority=tier", "high", "customers.csv, cell E3.*'high', which is not a number"),
    ],
)
def test_faults_in_those_columns(option, cell, message, tmp_path):
    write(tmp_path, NUMBERED | {"customers": NUMBERED["customers"].replace("0.5", cell)})
    with pytest.raises(rbo.InputError, match=message):
        asked(tmp_path, option)


@pytest.mark.parametrize(
    ("heading", "periods"),
    [
        ("Month", ["Jan", "Feb"]),
        ("week", range(1, 53)),
        ("Quarter", "12"),
        ("Date", ["1/5", "2/5"]),
    ],
)
@pytest.mark.parametrize("products", [["tea"], ["tea", "jam"]])
def test_periods_are_not_added_up_unasked(heading, periods, products, tmp_path):
    rows = (f"{i},{t},{x},1,9,0,0" for t in periods for x in products for i in "pq")
    customers = "|".join([f"id,{heading},product,demand,penalty,x,y", *rows])
    write(tmp_path, NUMBERED | {"customers": customers})
    _, instance = second_attempt(tmp_path, CUSTOMERS_KIND=periods[0])
    assert instance.demand.tolist() == [len(products)] * 2
