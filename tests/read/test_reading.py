import shutil

import numpy as np
import openpyxl
import pandas as pd
import pytest
from known import INPUTS

import rbo_flp as rbo

CLEAN = rbo.read_instance(INPUTS / "clean")
SITES = "id,fixed_cost,capacity\nNord,{},300\nSüd,900,250\nKüste,1500,400\n"
CUSTOMERS = (INPUTS / "clean/customers.csv").read_text("utf-8")
COSTS = (INPUTS / "clean/costs.csv").read_text("utf-8")


def assert_clean(instance):
    assert (instance.facility_ids, instance.customer_ids) == (
        CLEAN.facility_ids,
        CLEAN.customer_ids,
    )
    for field in ("fixed_cost", "capacity", "demand", "penalty", "cost"):
        assert np.array_equal(getattr(instance, field), getattr(CLEAN, field)), field


@pytest.fixture
def folder(tmp_path):
    def make(**files):
        shutil.copytree(INPUTS / "clean", tmp_path, dirs_exist_ok=True)
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text, "utf-8")
        return tmp_path

    return make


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


def test_coordinates():
    instance = rbo.read_instance(INPUTS / "coordinates", penalty=25, cost_per_km=0.05)
    result = rbo.solve(instance, 1)
    assert (round(result.total_cost, 2), result.open) == (9963.23, ("Nord", "Küste"))
    assert "unlimited" in repr(result)


def test_planar_coordinates():
    sites = pd.DataFrame({"id": ["A"], "fixed_cost": 1, "x": 0, "y": 0})
    customers = pd.DataFrame({"id": ["p"], "demand": 1, "x": -3, "y": 4})
    assert rbo.read_instance(facilities=sites, customers=customers, penalty=1).cost.item() == 5


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("coordinates", "--penalty"),
        ("two-cost-columns", "construction_cost.*operating_cost.*--column"),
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


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-32", "cp1252", "utf-8-sig"])
@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
def test_encodings_and_separators(encoding, separator, folder):
    for path in (root := folder()).iterdir():
        text = "Network, 2026\n\n" + path.read_text("utf-8").replace(",", separator) + "\n\n"
        path.write_bytes(text.encode(encoding))
    assert_clean(rbo.read_instance(root))


@pytest.mark.parametrize(
    "cell",
    ['"1,200.50"', '"1.200,50 €"', "1 200.5", "1'200.5", "EUR 1200.5", "1.2005e3", " 1200.5 "],
)
def test_number_styles(cell, folder):
    assert_clean(rbo.read_instance(folder(facilities=SITES.format(cell))))


def test_ambiguous_number_is_settled_by_evidence_or_refused(folder):
    root = folder(facilities=SITES.replace(",", ";").format("1,200"))
    with pytest.raises(rbo.InputError, match="cell B2.*1200 or 1.2.*--decimal"):
        rbo.read_instance(root)
    assert rbo.read_instance(root, decimal=".").fixed_cost[0] == 1200
    root = folder(facilities=SITES.replace(",", ";").format("1.200").replace("900", "900,5"))
    assert rbo.read_instance(root).fixed_cost[0] == 1200


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"facilities": SITES.format("1,200")}, "cell D2.*more cells"),
        ({"facilities": SITES.format("-5")}, "cell B2.*negative"),
        ({"facilities": SITES.format("(5)")}, "cell B2.*negative"),
        ({"facilities": SITES.format("NaN")}, "cell B2.*not a number"),
        ({"facilities": SITES.format("12%")}, "cell B2.*not a number"),
        ({"facilities": SITES.format("$1").replace("900", "€9")}, "one currency"),
        ({"facilities": SITES.format(1).replace("fixed_cost", "Fixed cost (k€)")}, "thousands"),
        ({"facilities": SITES.format(1) + "Nord,1,1\n"}, "cell A5.*also in row 2"),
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


@pytest.mark.parametrize(
    "change",
    [
        lambda k, row: [cell.upper() for cell in row],
        lambda k, row: row[::-1],
        lambda k, row: ["", str(k or ""), row[0], "a name" if k else "name", *row[1:]],
        lambda k, row: row[1:],
    ],
)
def test_matrix_layouts(change, folder):
    rows = [change(k, line.split(",")) for k, line in enumerate(COSTS.splitlines())]
    assert_clean(rbo.read_instance(folder(costs="\n".join(map(",".join, rows)))))


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1251", "Москва"), ("cp1250", "Łódź"), ("cp932", "東京都"), ("cp850", "Küste")],
)
def test_code_pages(encoding, name, folder):
    root = folder(costs=COSTS.replace("ü", "u").replace("Nord", name + "2"))
    sites = SITES.format(1).replace("ü", "u").replace("Nord", name + "2")
    (root / "facilities.csv").write_bytes(sites.encode(encoding))
    assert rbo.read_instance(root).facility_ids[0] == name + "2"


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


def test_shared_ids_need_a_stated_orientation(folder):
    tables = {"facilities": "id,fixed_cost\n1,1\n2,1\n", "customers": "id,demand\n1,1\n2,1\n"}

    def read(costs):
        return rbo.read_instance(folder(**tables, costs=costs), penalty=1).cost.tolist()

    assert read("customer,2,1\n1,5,0\n2,0,7\n") == [[0, 5], [7, 0]]
    assert read("from,2,1\n1,5,0\n2,0,7\n") == [[0, 7], [5, 0]]
    assert read("to,from,cost\n1,1,0\n1,2,5\n2,1,7\n2,2,0\n") == [[0, 5], [7, 0]]
    for ambiguous in (",2,1\n1,5,0\n2,0,7\n", "0,5\n7,0\n"):
        with pytest.raises(rbo.InputError, match="rows can be"):
            read(ambiguous)


def test_distances_need_a_rate(folder):
    root = folder(costs=COSTS.replace("customer", "km"))
    with pytest.raises(rbo.InputError, match="--cost-per-km"):
        rbo.read_instance(root)
    assert np.array_equal(rbo.read_instance(root, cost_per_km=2).cost, 2 * CLEAN.cost)


@pytest.mark.parametrize("indexed", [False, True])
def test_dataframes(indexed):
    frames = {
        path.stem: pd.read_csv(path, converters={0: str}) for path in (INPUTS / "clean").iterdir()
    }
    if indexed:
        frames = {name: frame.set_index(frame.columns[0]) for name, frame in frames.items()}
    assert_clean(rbo.read_instance(**frames))
    assert_clean(rbo.read_instance(**frames | {"costs": CLEAN.cost}))


def test_workbook_postcodes_and_unsaved_formulas(tmp_path):
    book = openpyxl.load_workbook(INPUTS / "workbook.xlsx")
    book["Costs"]["A4"], book["Costs"]["A4"].number_format = 4109, "00000"
    book.save(tmp_path / "network.xlsx")
    assert_clean(rbo.read_instance(tmp_path))
    book["Costs"]["B2"] = "=9/2"
    book.save(tmp_path / "network.xlsx")
    with pytest.raises(rbo.InputError, match="cell B2.*no stored result"):
        rbo.read_instance(tmp_path)


def test_size_limit(folder):
    rows = "".join(f"S{j},1\n" for j in range(1001))
    with pytest.raises(rbo.InputError, match="size limit"):
        rbo.read_instance(folder(facilities="id,fixed_cost\n" + rows))


def test_or_library_format(tmp_path):
    (path := tmp_path / "tiny.txt").write_text("2 1\n10 5. 20\n6.\n4 8. 12.\n")
    instance = rbo.read_instance(path, penalty=9)
    assert (instance.cost.tolist(), instance.fixed_cost.tolist()) == ([[2, 3]], [5, 6])
    path.write_text("2 1\n10 5. 20\n6.\n4 8.\n")
    with pytest.raises(rbo.InputError, match="8 numbers.*need 9"):
        rbo.read_instance(path, penalty=9)
