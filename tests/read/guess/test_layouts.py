"""One network in many planners' layouts: read at once, or after pasting one command."""

import re

import numpy as np
import pandas as pd
import pytest
from planner import read, second_attempt, write

import rbo_flp as rbo
from rbo_flp.problem.doubts import is_warning

SITES = "id,fixed_cost,capacity|Ayr,100,30|Hull,200,40"
PEOPLE = "id,demand,penalty|p,5,25|q,6,25|r,7,25"
MATRIX = "customer,Ayr,Hull|p,1,2|q,3,4|r,5,6"
PAIRS = "Ayr,p,1|Ayr,q,3|Ayr,r,5|Hull,p,2|Hull,q,4|Hull,r,6"
USUAL = {"facilities": SITES, "customers": PEOPLE, "costs": MATRIX}
COST = [[1, 2], [3, 4], [5, 6]]


def but(**changes):
    return {name: text for name, text in (USUAL | changes).items() if text is not None}


def pairs(header, row):
    """A long table; `row` makes a row from the site, the customer and the cost."""
    triples = (line.split(",") for line in PAIRS.split("|"))
    return "|".join([header, *(row(site, customer, int(cost)) for site, customer, cost in triples)])


def assert_usual(instance, cost=COST):
    assert instance.fixed_cost.tolist() == [100, 200] and instance.capacity.tolist() == [30, 40]
    assert instance.demand.tolist() == [5, 6, 7] and instance.penalty.tolist() == [25] * 3
    assert instance.cost == pytest.approx(np.array(cost))


AT_ONCE = {
    "meaningless file names": {"a": MATRIX, "b": PEOPLE, "c": SITES},
    "swapped file names": but(facilities=PEOPLE, customers=SITES),
    "sites in a file about costs": but(facilities=None, warehouse_costs=SITES),
    "costs in a file about sites": but(costs=None, depot_to_shop="from,to,value|" + PAIRS),
    "old versions beside": but(facilities_old="id,fixed_cost|Ayr,1|Hull,1", costs_old=MATRIX + "0"),
    "unrelated files beside": but(**{"notes.txt": '"open', "empty": "", "broken.xlsx": "no"}),
    "an old workbook beside": but(
        **{"old.xlsx": {"Facilities": SITES + "0", "Costs": MATRIX + "0"}}
    ),
    "plants that the costs do not use": but(
        facilities=None, plants="id,fixed_cost,capacity|P1,1,1|P2,1,1", warehouses=SITES
    ),
    "a workbook for each table": {
        "x.xlsx": {"Sheet1": SITES},
        "y.xlsx": {"Sheet1": PEOPLE},
        "z.xlsx": {"About": "Rates of 2026", "Sheet2": MATRIX},
    },
    "a value column in each file": {
        "fixed_cost": "site,value|Ayr,100|Hull,200",
        "capacity": "site,value|Hull,40|Ayr,30",
        "demand": "node,value|p,5|q,6|r,7",
        "penalty": "node,value|r,25|q,25|p,25",
        "transport_cost": "i,j,value|" + PAIRS,
    },
    "a file for each parameter, without headers": {
        "fixed_cost": "Ayr,100|Hull,200",
        "capacity": "Hull,40|Ayr,30",
        "demand": "p,5|q,6|r,7",
        "penalty": "p,25|q,25|r,25",
        "costs": PAIRS,
    },
    "bare lists": {
        "fixed_cost": "100|200",
        "capacity": "30|40",
        "demand": "5|6|7",
        "penalty": "25|25|25",
        "costs": "1,2|3,4|5,6",
    },
    "a list of places, and their figures": but(
        customers="id,region|p,N|q,N|r,S", forecast="shop,demand,penalty|r,7,25|q,6,25|p,5,25"
    ),
    "the textbook's one sheet": {
        "model.xlsx": {
            "Data": "Inputs||,p,q,r,Fixed cost,Capacity|Ayr,1,3,5,100,30|Hull,2,4,6,200,40"
            "|Demand,5,6,7,300,70|Penalty,25,25,25"
        }
    },
    "costs beside the demands": but(
        costs=None, customers="id,demand,penalty,Ayr,Hull|p,5,25,1,2|q,6,25,3,4|r,7,25,5,6"
    ),
    "sites across the page": but(facilities="site,Ayr,Hull|fixed cost,100,200|capacity,30,40"),
    "one list of nodes, with kinds": {
        "nodes": "name,type,fixed_cost,capacity,demand,penalty|Ayr,depot,100,30,0,0"
        "|Hull,depot,200,40,0,0|p,customer,0,0,5,25|q,customer,0,0,6,25|r,customer,0,0,7,25",
        "arcs": "from,to,cost|" + PAIRS,
    },
    "one list of nodes, with blanks": {
        "nodes": "name,fixed_cost,capacity,demand,penalty|Ayr,100,30,,|Hull,200,40,,"
        "|p,,,5,25|q,,,6,25|r,,,7,25",
        "arcs": "from,to,cost|" + PAIRS,
    },
    "a matrix of all places": but(
        costs="from,Ayr,Hull,p,q,r|Ayr,0,9,1,3,5|Hull,9,0,2,4,6|p,8,8,0,9,9|q,8,8,9,0,9|r,8,8,9,9,0"
    ),
    "both directions": but(costs=pairs("a,b,cost", lambda s, c, x: f"{s},{c},{x}|{c},{s},{x}")),
    "R's short header": but(costs=MATRIX.removeprefix("customer,")),
    "merged cells": but(costs="site,customer,cost|Ayr,p,1|,q,3|,r,5|Hull,p,2|,q,4|,r,6"),
    "codes and names in the lanes": but(
        facilities="no,town,fixed_cost,capacity|7,Ayr,100,30|8,Hull,200,40",
        costs=pairs(
            "lane,origin id,origin,to,mode,rate",
            lambda s, c, x: f"{x},{7 + (s > 'B')},{s},{c},road,{x}",
        ),
    ),
    "the key has no usual name": but(
        facilities="id,SAP,fixed_cost,capacity|1,Ayr,100,30|2,Hull,200,40"
    ),
    "numbered both, origin the customer": {
        "facilities": "id,fixed_cost,capacity|1,100,30|2,200,40",
        "customers": "id,demand,penalty|1,5,25|2,6,25|3,7,25",
        "costs": "origin,destination,cost|1,1,1|1,2,2|2,1,3|2,2,4|3,1,5|3,2,6",
    },
    "no ids but in the costs": but(
        facilities="fixed_cost,capacity|100,30|200,40", customers="demand,penalty|5,25|6,25|7,25"
    ),
    "no ids, and a long table": but(
        facilities="fixed_cost,capacity|100,30|200,40", costs="site,customer,cost|" + PAIRS
    ),
    "tables below and beside each other": {
        "model.xlsx": {
            "Model": "Study||Site,Fixed cost,Capacity,,Customer,Demand,Penalty|Ayr,100,30,,p,5,25"
            f"|Hull,200,40,,q,6,25|,,,,r,7,25||Unit costs|{MATRIX.replace('|r', '||r')}"
            "||Shipments|,Ayr,Hull|p,0,0|q,0,0|r,0,0"
        }
    },
    "everything in a row for each pair": {
        "data": pairs(
            "Warehouse,Customer,Unit cost,Demand,Penalty,Fixed cost,Capacity",
            lambda s, c, x: (
                f"{s},{c},{x},{5 + 'pqr'.index(c)},25,{'100,30' if x % 2 else '200,40'}"
            ),
        )
    },
    "a row for each parameter": but(
        facilities=None,
        customers=None,
        **{"fixed_cost": "Ayr,Hull|100,200", "capacity": "Hull,Ayr|40,30"},
        **{"demand": "p,q,r|5,6,7", "penalty": "p,q,r|25,25,25"},
    ),
    "a matrix that pandas numbered": {
        "facilities": ",id,fixed_cost,capacity|0,1,100,30|1,2,200,40",
        "customers": ",id,demand,penalty|0,1,5,25|1,2,6,25|2,3,7,25",
        "costs": ",0,1|0,1,2|1,3,4|2,5,6",
    },
    "a matrix that R numbered": but(costs=",V1,V2|1,1,2|2,3,4|3,5,6"),
    "units in a row and in cells": but(
        facilities="id,fixed_cost,capacity|(name),EUR,t|Ayr,0.1k,30 t|Hull,0.2k,40 t"
    ),
    "zeros for the other side's figures": {
        "nodes": "name,fixed_cost,capacity,demand,penalty|Ayr,100,30,0,0|Hull,200,40,0,0"
        "|p,0,0,5,25|q,0,0,6,25|r,0,0,7,25",
        "arcs": "from,to,cost|" + PAIRS,
    },
    "small numbers that agree by chance": {
        "depots": SITES,
        "clients": "Store,qty,penalty,rank|1,5,25,3|3,6,25,2|4,7,25,1",
        "cost_matrix": "1,2|3,4|5,6",
        "products": "sku,weight|1,2|2,3",
    },
    "in Korean": {
        "창고": "이름,고정비,용량" + SITES[22:],
        "고객": "이름,수요,penalty" + PEOPLE[17:],
        "운임": MATRIX,
    },
    "a title that names a field": but(customers="Demand||Ort,Menge,Strafkosten|" + PEOPLE[18:]),
}


@pytest.mark.parametrize("name", AT_ONCE)
def test_read_at_once(name, tmp_path):
    instance = rbo.read_instance(write(tmp_path, AT_ONCE[name]))
    assert_usual(instance)
    assert not any(map(is_warning, instance.notes))


AFTER_ONE_MESSAGE = {
    "facilities.csv, cell A4.*totals.*customers.csv, cell A6.*note": but(
        facilities=SITES + "|Total,300,70", customers=PEOPLE + "||Source: our survey"
    ),
    "sheet 'Facilities', cell A303": {
        "n.xlsx": {"Facilities": SITES + "|" * 300 + "ask Jo", "Customers": PEOPLE, "Costs": MATRIX}
    },
    "sheet 'Sites', cell F9": {
        "n.xlsx": {"Sites": SITES + "|" * 6 + ",,,,,12", "Customers": PEOPLE, "Costs": MATRIX}
    },
    "cell A2.*note": but(facilities=SITES.replace("|", "|name,EUR,t|", 1)),
    "'Fixed cost .k€.' says thousands": but(
        facilities="id,Fixed cost,K|,k€,t|Ayr,.1,30|Hull,.2,40"
    ),
    "orders.csv, cell C3.*--add-demands": but(
        customers=None,
        orders="Order,Date,Customer,Quantity|11,May,p,2|12,May,p,2|13,May,q,6|14,May,r,7|15,June,p,1",
    ),
    "differ in 'Product'.*--add-demands": but(
        customers="id,town|p,a|q,b|r,c",
        demand="shop,Product,Quantity|p,tea,4|q,tea,6|r,tea,3|r,jam,4|p,jam,1",
    ),
    "CUSTOMERS_KIND is 2025 or 2026": but(
        customers="id,Year,demand|p,2025,1|q,2025,1|p,2026,5|q,2026,6|r,2026,7"
    ),
    "COSTS_KIND is road or air": but(
        costs=pairs("from,to,mode,cost", lambda s, c, x: f"{s},{c},road,{x}|{s},{c},air,99")
    ),
    "DC,customer, in --where type=KINDS": {
        "nodes": "name,type,fixed_cost,capacity,demand|Works,plant,0,99,0|Ayr,DC,100,30,0"
        "|Hull,DC,200,40,0|p,customer,0,0,5|q,customer,0,0,6|r,customer,0,0,7",
        "arcs": "from,to,cost|" + PAIRS,
    },
    "could each be fixed_cost.*could each be capacity.*'k.' says thousands": but(
        facilities=None,
        fixed_cost="k$,Low,High|Ayr,0.1,9|Hull,0.2,9",
        capacity="Capacity,Low,High|Ayr,30,9|Hull,40,9",
    ),
    "'South total' looks like a totals row": but(
        customers="Region,id,demand|South,p,5|,q,6|South total,,11|North,r,7|North total,,7"
    ),
    "'Total' as the demand": but(customers="id,Jan,Feb,Total|p,1,4,5|q,1,5,6|r,1,6,7"),
    "costs.csv holds distances": but(
        costs=pairs("a,b,Distance,Rate (€/km)", lambda s, c, x: f"{s},{c},{x}0 km,0.1")
    ),
    "repeats an earlier row": but(customers=PEOPLE + "|q,6,25"),
    "'Total' is no known": but(
        costs="customer,Ayr,Hull,Total|p,1,2,3|q,3,4,7|r,5,6,11|Total,9,12,21"
    ),
    "'York' is no known site": but(costs="from,to,cost|" + PAIRS + "|York,p,1|York,q,1|York,r,1"),
    "costs.csv, cell C8.*stray": but(costs="from,to,cost|" + PAIRS + "|,,21"),
    "--loose-ids": but(
        customers="zip,demand,penalty|01067,5,25|04109,6,25|10115,7,25",
        costs="zip,Ayr,Hull|1067,1,2|4109,3,4|10115.0,5,6",
    ),
    "could each be the customers": but(customers=None, demand_a=PEOPLE, demand_b=PEOPLE + "0"),
    "could each be the costs": but(costs=None, cost_a=MATRIX, cost_b=MATRIX + "0"),
    "each hold a capacity": but(
        facilities="id,fixed_cost|Ayr,100|Hull,200",
        a="id,capacity|Ayr,30|Hull,40",
        b="id,capacity|Ayr,3|Hull,4",
    ),
    "could each be fixed_cost.*thousands": but(
        facilities="id,Rent ('000 $),Owner's cost,capacity|Ayr,0.1,1,30|Hull,0.2,1,40"
    ),
    "could each be demand": but(customers="id,demand,demand,penalty|p,5,1,25|q,6,1,25|r,7,1,25"),
    "DEMAND_COLUMN is 2025 or 2026.*penalty": but(customers="Shop,2025,2026|p,9,5|q,9,6|r,9,7"),
    "DEMAND_COLUMN is Jan or Feb": but(customers="id,Jan,Feb|p,1,4|q,1,5|r,1,6"),
    "DEMAND_COLUMN is elevation": but(customers="id,elevation|p,5|q,6|r,7"),
    "BLANK_DEMAND": but(customers=PEOPLE.replace("6", "")),
    "can mean 200000 or 200": but(facilities="id;fixed_cost;capacity|Ayr;100;30|Hull;200,000;40"),
    "FIXED_COST_FACTOR is 1000": but(
        facilities="id,Rent (k$),Opening,capacity|Ayr,7,100,30|Hull,7,200,40"
    ),
    "facilities.csv has no header.*customers.csv has no header": but(
        facilities=SITES[23:], customers=PEOPLE[18:], costs=PAIRS
    ),
    "could each be cost": but(costs=pairs("a,b,road,rail", lambda s, c, x: f"{s},{c},{x},9")),
    "holds distances": but(costs=pairs("a,b,Miles", lambda s, c, x: f"{s},{c},{x / 0.1609344}")),
    "'Fixkosten .TEUR.' says thousands": but(
        facilities="Standort;Fixkosten (TEUR);Kapazität|Ayr;0,1;30|Hull;0,2;40",
    ),
}


# Where the files allow several readings: what only the planner knows.
ANSWERS = {
    "CUSTOMERS_KIND is 2025 or 2026": {"CUSTOMERS_KIND": 2026},
    "COSTS_KIND is road or air": {"COSTS_KIND": "road"},
    "DC,customer, in --where type=KINDS": {"KINDS": "DC,customer"},
    "could each be fixed_cost.*could each be capacity.*'k.' says thousands": {
        "FIXED_COST_COLUMN": "fixed_cost.csv#Low",
        "CAPACITY_COLUMN": "capacity.csv#Low",
        "FIXED_COST_FACTOR": 1000,
    },
    "could each be the customers": {"CUSTOMERS": "demand_a.csv"},
    "could each be the costs": {"COSTS": "cost_a.csv"},
    "each hold a capacity": {"CAPACITY_COLUMN": "a.csv#capacity"},
    "could each be fixed_cost.*thousands": {"FIXED_COST_COLUMN": 2, "FIXED_COST_FACTOR": 1000},
    "could each be demand": {"DEMAND_COLUMN": 2},
    "DEMAND_COLUMN is 2025 or 2026.*penalty": {"DEMAND_COLUMN": 2026},
    "DEMAND_COLUMN is Jan or Feb": {"DEMAND_COLUMN": "Jan+Feb"},
    "DEMAND_COLUMN is elevation": {"DEMAND_COLUMN": "elevation"},
    "BLANK_DEMAND": {"BLANK_DEMAND": 6},
    "can mean 200000 or 200": {"MARK": ","},
    "FIXED_COST_FACTOR is 1000": {"FIXED_COST_COLUMN": "Opening", "FIXED_COST_FACTOR": 1},
    "facilities.csv has no header.*customers.csv has no header": {
        "FIXED_COST_COLUMN": 2,
        "CAPACITY_COLUMN": 3,
        "DEMAND_COLUMN": 2,
        "PENALTY_COLUMN": 3,
    },
    "could each be cost": {"COST_COLUMN": "road"},
}


@pytest.mark.parametrize("message", AFTER_ONE_MESSAGE)
def test_the_suggested_command_reads_it(message, tmp_path):
    (folder := tmp_path / "Jo's $HOME files").mkdir()
    write(folder, AFTER_ONE_MESSAGE[message])
    text, instance = second_attempt(folder, **ANSWERS.get(message, {}))
    assert re.search(message, text, re.DOTALL), text
    assert_usual(instance)


@pytest.mark.parametrize("message", ANSWERS)
def test_a_command_with_a_choice_does_not_run_as_it_stands(message, tmp_path):
    with pytest.raises((rbo.InputError, SystemExit)):
        second_attempt(write(tmp_path, AFTER_ONE_MESSAGE[message]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--column", "demand=demnd"], "no such column"),
        (["--column=capacity=zzz", "--penalty", "25"], "no such column"),
        (["--cost-per-km", "1"], "has no use"),
        (["--max-distance=5"], "needs distances"),
        (["--where", "Year=2026"], "No table has a column 'Year'"),
        (["--scale", "distance=2"], "No distance column"),
    ],
)
def test_a_mistaken_option_is_mended(options, message, tmp_path):
    text, instance = second_attempt(write(tmp_path, USUAL), *options, UNIT="km")
    assert message in text
    assert_usual(instance)


def test_python_gets_a_call_to_paste(tmp_path):
    write(tmp_path, but(customers="id,population|p,5|q,6|r,7|Total,18"))
    with pytest.raises(rbo.InputError) as error:
        rbo.read_instance(tmp_path)
    call = str(error.value).splitlines()[-1].strip()
    assert_usual(eval(call, {"read_instance": rbo.read_instance, "PENALTY": 25}))


def test_bad_cells_in_every_table_share_one_message(tmp_path):
    files = but(
        facilities=SITES.replace("200", "tbd"),
        customers="id,demand|p,5|q,-6|r,7",
        costs=MATRIX.replace("6", "six"),
    )
    with pytest.raises(rbo.InputError, match="(?s)penalty=.*B3.*tbd.*B3.*-6.*C4.*six.*Edit"):
        rbo.read_instance(write(tmp_path, files))


def test_a_slip_in_one_row_is_not_advised_away(tmp_path):
    files = but(costs="from,to,cost|" + PAIRS.replace("Hull,q", "Hul,q"))
    with pytest.raises(rbo.InputError, match="A6: 'Hul' is no known site") as error:
        rbo.read_instance(write(tmp_path, files))
    assert "--" not in str(error.value)


def test_any_sheet_and_column_can_be_named(tmp_path):
    sheets = {
        "Costs": MATRIX + "0",
        "T1": "a,b,c|30,Ayr,100|40,Hull,200",
        "T2": PEOPLE,
        "T3": MATRIX,
    }
    book = write(tmp_path, {"n.xlsx": sheets}) / "n.xlsx"
    columns = {"facilities.id": 2, "fixed_cost": 3, "capacity": "a"}
    assert_usual(rbo.read_instance(book, facilities="t1", costs="T3", columns=columns))
    named = {role: f"{book}#T{k}" for k, role in enumerate(USUAL, 1)}
    assert_usual(rbo.read_instance(**named, columns=columns))


def test_every_town_is_a_candidate(tmp_path):
    write(tmp_path, {"towns": "town,demand,x,y|a,1,0,0|b,2,3,4"})
    for source in (tmp_path, tmp_path / "towns.csv"):
        _, instance = second_attempt(source)
        assert instance.facility_ids == ("a", "b") and instance.cost.tolist() == [[0, 5], [5, 0]]
        assert "not used" not in " ".join(instance.notes)


@pytest.mark.parametrize(
    "costs",
    [
        ",a,b,c|a,0|b,1,0|c,2,3,0",
        ",a,b,c|a,-,1,2|b,1,-,3|c,2,3,-",
        "from,to,cost|a,b,1|c,a,2|b,c,3",
    ],
)
def test_a_table_between_towns_may_leave_out_the_obvious(costs, tmp_path):
    write(tmp_path, {"towns": "town,demand,fixed_cost|a,1,9|b,2,9|c,4,9", "costs": costs})
    assert rbo.read_instance(tmp_path, penalty=9).cost.tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


@pytest.mark.parametrize("costs", ["1,5,6|2,7,8", "1,2|5,6|7,8"])
@pytest.mark.parametrize(
    "shops",
    ["name,demand|1,9|2,9", "demand,Ort|9,1|9,2", "rank,Ort,demand|8,1,9|9,2,9"],
)
def test_one_edge_of_shared_ids_is_asked_about(shops, costs, tmp_path):
    write(tmp_path, {"sites": "id,fixed_cost|1,3|2,3", "shops": shops, "costs": costs})
    for rows, cost in {"customer": [[5, 6], [7, 8]], "facility": [[5, 7], [6, 8]]}.items():
        text, instance = second_attempt(tmp_path, ROWS=rows)
        assert "either way round" in text and instance.cost.tolist() == cost


def test_one_column_of_costs_is_not_passed_over_for_coordinates(tmp_path):
    files = {
        "facilities": "fixed_cost,Ort,x,y|6,01476,0,0",
        "customers": "id,demand,x,y|p,1,3,4|q,1,0,1",
        "cost_matrix": "01476|7|8",
    }
    assert rbo.read_instance(write(tmp_path, files), penalty=9).cost.tolist() == [[7], [8]]


def test_a_long_table_of_one_numbered_site_is_no_matrix(tmp_path):
    files = {"sites": "id,fixed_cost|1,3", "stores": "id,demand|2,5|1,2"}
    write(tmp_path, files | {"freight": "i,j,c|1,2,6|1,1,1"})
    assert rbo.read_instance(tmp_path, penalty=9).cost.tolist() == [[6], [1]]


def test_a_symmetric_matrix_needs_no_question_and_renames_nobody(tmp_path):
    files = {"sites": "fixed_cost,Ort|3,1|3,0", "shops": "name,demand|1,9|0,9"}
    instance = rbo.read_instance(write(tmp_path, files | {"costs": "1,0|5,6|6,7"}), penalty=9)
    assert (instance.facility_ids, instance.cost.tolist()) == (("F1", "F2"), [[5, 6], [6, 7]])


def test_a_rank_is_not_taken_for_the_ids_unasked(tmp_path):
    customers = "rank,Ort,demand|1,3,5|2,1,6|3,2,7"
    files = but(customers=customers, costs=",Ayr,Hull|3,1,2|1,3,4|2,5,6")
    assert_usual(second_attempt(write(tmp_path, files), CUSTOMERS_ID="Ort")[1])


@pytest.mark.parametrize("top", [",Wick", "Tariff"])
def test_a_lone_cell_above_the_costs_names_no_site(top, tmp_path):
    files = but(facilities="fixed_cost,Ort|9,Wick", costs=f"{top}|p,1|q,3|r,5")
    instance = rbo.read_instance(write(tmp_path, files))
    assert (instance.facility_ids, instance.cost.tolist()) == (("F1",), [[1], [3], [5]])


@pytest.mark.parametrize("name", ["Total-Gas", "Total Wine & More", "TotalEnergies", "Gas Total"])
def test_a_real_name_may_hold_the_word_total(name, tmp_path):
    files = {
        table: text.replace("Hull", name).replace("|r,", f"|{name} 2,")
        for table, text in USUAL.items()
    }
    instance = rbo.read_instance(write(tmp_path, files))
    assert_usual(instance)
    assert (instance.facility_ids[1], instance.customer_ids[2]) == (name, f"{name} 2")


def test_one_gap_between_towns_is_not_filled(tmp_path):
    costs = "from,a,b,c|a,0,,2|b,1,0,3|c,2,3,0"
    write(tmp_path, {"towns": "town,demand,fixed_cost|a,1,9|b,2,9|c,4,9", "costs": costs})
    with pytest.raises(rbo.InputError, match="cell C2.*missing"):
        rbo.read_instance(tmp_path, penalty=9)


def test_numbered_labels_are_not_positions_where_the_ids_are_shuffled(tmp_path):
    files = but(facilities="id,fixed_cost|W2,1|W1,1", costs=",1,2|1,1,2|2,3,4|3,5,6")
    with pytest.raises(rbo.InputError, match="costs.csv"):
        rbo.read_instance(write(tmp_path, files))


def test_columns_add_up(tmp_path):
    files = but(facilities="id,Rent,Labour cost,capacity|Ayr,60,40,30|Hull,150,50,40")
    instance = read("check", write(tmp_path, files), "--column", "fixed_cost=Rent+Labour cost")
    assert_usual(instance)
    assert "fixed_cost = Rent + Labour cost, capacity." in instance.notes[0]


def test_places_that_no_name_explains(tmp_path):
    files = {"shelters": "name,x,y|A,0,0", "villages": "name,x,y,people|p,3,4,70|q,0,1,80"}
    write(tmp_path, files)
    _, instance = second_attempt(tmp_path, FACILITIES="shelters", CUSTOMERS="villages")
    assert (instance.demand.tolist(), instance.cost.tolist()) == ([70, 80], [[5], [1]])


def test_one_file_in_place_of_its_folder(tmp_path):
    assert_usual(second_attempt(write(tmp_path, USUAL) / "costs.csv")[1])


def test_sites_known_only_from_the_costs(tmp_path):
    for costs in (MATRIX, "from,to,cost|" + PAIRS):
        _, instance = second_attempt(write(tmp_path, but(facilities=None, costs=costs)))
        assert instance.facility_ids == ("Ayr", "Hull") and instance.cost.tolist() == COST


def test_customers_known_only_from_the_costs(tmp_path):
    _, instance = second_attempt(write(tmp_path, but(customers=None)))
    assert instance.customer_ids == ("p", "q", "r") and instance.cost.tolist() == COST


def test_coordinates_without_a_header(tmp_path):
    files = {"facilities": "Ayr,55.46,-4.63,100,30", "customers": "p,51.38,-2.36,5"}
    answers = {"FIXED_COST_COLUMN": 4, "CAPACITY_COLUMN": 5, "DEMAND_COLUMN": 4}
    for table in ("FACILITIES", "CUSTOMERS"):
        answers |= {f"{table}_LAT_COLUMN": 2, f"{table}_LON_COLUMN": 3}
    _, instance = second_attempt(write(tmp_path, files), **answers)
    assert (instance.capacity.item(), instance.customer_xy.tolist()) == (30, [[-2.36, 51.38]])


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (but(costs=None, flows=MATRIX), "its name says otherwise"),
        (
            but(costs=pairs("a,b,cost,allowed", lambda s, c, x: f"{s},{c},{x},{int(x < 6)}")),
            "--where allowed=1 --no-route blank",
        ),
        (
            but(facilities="id,fixed_cost|Ayr,1|Hull,2", a="i,Val|Ayr,30|Hull,40"),
            "--column 'capacity=a.csv#Val'",
        ),
        (
            {
                "facilities": "id,fixed_cost,x,y|Ayr,1,0,0",
                "candidates": "id,fixed_cost,x,y|Hull,1,0,4",
                "customers": "id,demand,penalty,x,y|p,1,9,3,0",
            },
            "more sites ('Hull')",
        ),
    ],
)
def test_what_was_left_out_is_named(files, words, tmp_path):
    [warning] = filter(is_warning, read("check", write(tmp_path, files)).notes)
    assert words in warning


def test_past_shipments_are_not_taken_for_costs(tmp_path):
    files = {
        "facilities": "id,fixed_cost,x,y|Ayr,1,0,0|Hull,1,0,4",
        "customers": "id,demand,penalty,x,y|p,1,9,3,0|q,1,9,3,4|r,1,9,0,0",
        "history": "from,to,pallets|" + PAIRS,
    }
    instance = rbo.read_instance(write(tmp_path, files))
    assert instance.cost[0].tolist() == [3, 5] and "costs='history.csv'" in instance.notes[-1]


@pytest.mark.parametrize(
    ("files", "options"),
    [
        (but(costs="customer,Ayr,Hull|p,1,2|q,3,4|r,X,none"), ""),
        (but(costs="customer,Ayr,Hull|p,1,2|q,3,4|r,,999"), "--no-route blank --no-route 500"),
        (but(costs="customer,Ayr,Hull|p,1,2|q,3,4|r,-1,n/a"), "--no-route=-1 --no-route blank"),
        (but(costs="customer,Ayr,Hull|p,1,2|q,3,4|r,M,M"), "--no-route M"),
        (but(costs=MATRIX.replace("customer", "km")), "--cost-per-km 1 --max-distance 4"),
        (but(distances=MATRIX.replace("customer", "miles")), "--max-distance 7"),
        (
            but(costs=pairs("a,b,cost,distance_m", lambda s, c, x: f"{s},{c},{x},{x}000")),
            "--max-distance 4.5",
        ),
    ],
)
def test_missing_routes(files, options, tmp_path):
    instance = read("check", write(tmp_path, files), *options.split())
    assert_usual(instance, [*COST[:2], [np.inf, np.inf]])
    assert "No site reaches 'r'" in instance.notes[-1]


def test_missing_routes_and_limits_survive_saving(tmp_path):
    cost = [[np.inf, np.inf], [np.inf, 4]]
    saved = rbo.Instance(fixed_cost=1, capacity=[np.inf, 3], demand=2, penalty=9, cost=cost)
    rbo.save_instance(saved, tmp_path)
    instance = rbo.read_instance(tmp_path)
    assert (instance.cost.tolist(), instance.capacity.tolist()) == (cost, [np.inf, 3])


def test_an_id_may_sound_like_a_heading(tmp_path):
    files = {
        name: text.replace("Hull", "Capacity").replace("|r,", "|Demanda,")
        for name, text in USUAL.items()
    }
    assert_usual(rbo.read_instance(write(tmp_path, files)))


def test_frames_whose_ids_are_shuffled_row_numbers():
    tables = {
        "facilities": pd.DataFrame({"id": [1, 0], "fixed_cost": [100, 200], "capacity": [30, 40]}),
        "customers": pd.DataFrame({"id": [2, 0, 1], "demand": [5, 6, 7], "penalty": 25}),
    }
    labelled = pd.DataFrame(COST, [2, 0, 1], [1, 0])
    lanes = labelled.rename_axis(index="to", columns="from").stack().rename("cost").reset_index()
    pivot = lanes.pivot(index="to", columns="from", values="cost")
    for costs in (labelled, labelled.T, lanes, pivot, pivot.T, np.array(COST)):
        assert_usual(rbo.read_instance(**tables, costs=costs))
    with pytest.raises(rbo.InputError, match="ids or mere positions"):
        rbo.read_instance(**tables, costs=pd.DataFrame(COST))
