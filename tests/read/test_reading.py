import re

import pytest
from known import INPUTS
from planner import COSTS, CUSTOMERS, SITES_WITH, assert_clean, warnings

import rbo_flp as rbo
from rbo_flp.cli import main
from rbo_flp.resources import DATA


@pytest.mark.parametrize(
    "name",
    [
        "clean",
        "long-costs",
        "sites-as-rows",
        "bare-matrix",
        "other-names",
        "european-excel",
        "workbook.xlsx",
    ],
)
def test_ways_of_saving(name):
    instance = rbo.read_instance(INPUTS / name)
    assert_clean(instance)
    assert instance.customer_ids[:3] == ("01067.10", "01067.1", "04109")
    assert rbo.solve(instance, 1).total_cost == pytest.approx(8598.125)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("coordinates", "penalty=PENALTY"),
        ("two-cost-columns", "construction_cost.*operating_cost.*columns="),
        ("missing-cost", "costs.csv, cell C4.*04109.*Süd"),
        ("unknown-site", "'Sued' is no known site.*'Süd' has no costs"),
        ("nowhere", "does not exist"),
    ],
)
def test_broken_examples(name, message):
    with pytest.raises(rbo.InputError, match=message):
        rbo.read_instance(INPUTS / name)


def test_column_choice():
    assert_clean(
        rbo.read_instance(INPUTS / "two-cost-columns", columns={"fixed_cost": "construction_cost"})
    )
    with pytest.raises(rbo.InputError, match="capacity=size"):
        rbo.read_instance(INPUTS / "clean", columns={"capacity": "size"})


def test_ambiguous_number_is_settled_by_evidence_or_refused(folder):
    root = folder(facilities=SITES_WITH.replace(",", ";").format("1,200"))
    with pytest.raises(rbo.InputError, match="cell B2.*1200 or 1.2.*decimal=MARK"):
        rbo.read_instance(root)
    assert rbo.read_instance(root, decimal=".").fixed_cost[0] == 1200
    root = folder(facilities=SITES_WITH.replace(",", ";").format("1.200").replace("900", "900,5"))
    assert rbo.read_instance(root).fixed_cost[0] == 1200


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"facilities": SITES_WITH.format("1,200")}, "cell D2.*more cells"),
        ({"facilities": SITES_WITH.format("-5")}, "cell B2.*negative"),
        ({"facilities": SITES_WITH.format("(5)")}, "cell B2.*negative"),
        ({"facilities": SITES_WITH.format("NaN")}, "cell B2.*not a number"),
        ({"facilities": SITES_WITH.format("12%")}, "cell B2.*not a number"),
        ({"facilities": SITES_WITH.format("$1").replace("900", "€9")}, "one currency"),
        (
            {"facilities": SITES_WITH.format(1).replace("fixed_cost", "Fixed cost (k€)")},
            "thousands",
        ),
        ({"facilities": SITES_WITH.format(1) + "Nord,1,1\n"}, "cell A5.*also in row 2"),
        ({"facilities": ""}, "empty"),
        ({"customers": "id,demand,penalty\n"}, "customers.csv needs a header row with data"),
        ({"customers": CUSTOMERS + "Total,520.5,125\n"}, "cell A7.*totals row"),
        ({"customers": CUSTOMERS + "All regions,520.5,25\n"}, "cell A7.*totals row"),
        ({"customers": CUSTOMERS + ",520.5,\n"}, "cell A7.*no id"),
        ({"costs": COSTS.replace("04109", "4109")}, "'4109' is no known customer"),
        ({"costs": COSTS.replace("4.5", "4,5")}, "cell E1"),
        ({"costs": "facility,customer,cost\nNord,04109,1\n"}, "no costs"),
        ({"costs": "1,2\n3,4\n"}, "do not fit"),
    ],
)
def test_refusals_name_the_place(files, message, folder):
    with pytest.raises(rbo.InputError, match=message):
        rbo.read_instance(folder(**files))


def test_size_limit(folder):
    rows = "".join(f"S{j},1\n" for j in range(1001))
    with pytest.raises(rbo.InputError, match="size limit"):
        rbo.read_instance(folder(facilities="id,fixed_cost\n" + rows))


def test_the_readmes_example_reads_with_no_warning():
    assert not warnings(rbo.read_instance(DATA / "example" / "depots.xlsx", cost_per_km=1.2))


def test_check_shows_the_plan_after_the_warnings(capsys):
    assert main(["check", str(INPUTS / "penalty-per-kg")]) == 0
    printed = capsys.readouterr().out
    row = r"\npenalty +customers.csv: penalty \(EUR/kg\) +EUR per kg +1,000 +25\n"
    assert printed.startswith("No warnings.") and re.search(row, printed)


def test_a_saved_result_beside_the_input_is_not_read(folder):
    root = folder()
    assert main(["solve", str(root), "--gamma=1", "--out", str(root)]) == 0
    assert rbo.read_instance(root).notes == rbo.read_instance(INPUTS / "clean").notes
