"""Units in headers, and the warnings about data that is valid but suspect."""

import re

import numpy as np
import pytest
from known import EXPECTED, case
from planner import read as typed
from planner import second_attempt, warnings, write

import rbo_flp as rbo
from rbo_flp.problem import doubts
from rbo_flp.read.guess.units import multiple

THOUSANDS = (
    "Capacity (kUnits)|capacity_k|Demand ('000)|Demand (000s)|Cost (K$)|Rent in k€|Rent ($k)|"
    "Fixkosten (TEUR)|Bedarf in Tsd.|Demand x1000|Demand (1,000 t)|Coût (milliers)|需求(千)|"
    "Demand [10^3]|Demand (K)|capacityInThousands|cost_kUSD|Demand (k pallets)|Capacity (kt)"
)
MILLIONS = "Rent (M€)|Rent ($M)|Cost (£m)|Fixkosten Mio. EUR|Cost (mn)|Demand (1,000,000)|Cost (MM)"
PLAIN = (
    "K|K_j|capacity K|Capacity (kg)|Capacity (m3)|Capacity (m²)|Demand (kWh)|Demand 2000|"
    "distance (m)|Cost (€/km)|Cost (€/t)|Rent (EUR)|Demand (MT)|Mill capacity|Cost (t/€)"
)


@pytest.mark.parametrize(
    ("headings", "factor"),
    [(THOUSANDS, 1e3), (MILLIONS, 1e6), (PLAIN, None), ("Cost per 1000 units|$/1,000", 1e-3)],
)
def test_multiples(headings, factor):
    assert [h for h in headings.split("|") if multiple(h) != factor] == []


def files(sites, customers="id,demand|p,5", costs="id,A,B|p,1,2"):
    return {"facilities": sites, "customers": customers, "costs": costs}


def read(tmp_path, *tables, **options):
    return rbo.read_instance(write(tmp_path, files(*tables)), penalty=9, **options)


@pytest.mark.parametrize(
    ("sites", "words"),
    [
        ("id,fixed_cost,capacity|A,9,0.2|B,9,0.3", "10% of the demand"),
        ("id,fixed_cost,Max pallets|A,9,9|B,9,9", "'capacity=Max pallets'"),
        ("id,fixed_cost,Labour cost|A,9,9|B,9,9", "'fixed_cost=Labour cost'"),
        ("id,fixed_cost,Status|A,9,Existing|B,9,Not built", "--keep-open A."),
        ("id,fixed_cost,protected|A,9,0|B,9,1", "--protected B."),
        ("id,fixed_cost,Candidate|A,9,yes|B,9,no", "--keep-closed B."),
        ("id,fixed_cost,Cost (€/t)|A,9,1|B,9,1", "handling_cost=Cost (€/t)"),
        ("All in thousands|id,fixed_cost|A,9|B,9", "--scale fixed_cost=1000"),
    ],
)
def test_warnings(sites, words, tmp_path):
    [warning] = warnings(typed("solve", write(tmp_path, files(sites)), "--penalty=9"))
    assert words in warning


def test_a_chosen_column_in_thousands_is_taken_as_it_stands(tmp_path):
    instance = read(tmp_path, "id,k€|A,9|B,9", columns={"fixed_cost": "k€"})
    assert instance.fixed_cost[0] == 9 and "{'fixed_cost': 1000" in instance.notes[-1]


@pytest.mark.parametrize(
    ("header", "cell"), [("lon", "104.99 W"), ("Longitude (°W)", "104.99"), ("lon", "-104.99")]
)
def test_west_as_the_file_says_it(header, cell, tmp_path):
    write(tmp_path, {"towns": f"id,fixed_cost,demand,lat,{header}|Denver,1,1,39.74,{cell}"})
    instance = rbo.read_instance(tmp_path, penalty=1, cost_per_km=1)
    assert instance.facility_xy.tolist() == [[-104.99, 39.74]]


@pytest.mark.parametrize(
    "place",
    [
        'where|a,1,1,"39.5, -104.25"',
        "geometry|a,1,1,POINT (-104.25 39.5)",
        "lat,lon|a,1,1,39°30'N,104° 15′ 00″ W",
    ],
)
def test_ways_of_writing_a_place(place, tmp_path):
    write(tmp_path, {"towns": "id,fixed_cost,demand," + place})
    instance = rbo.read_instance(tmp_path, penalty=1, cost_per_km=1)
    assert instance.facility_xy.tolist() == [[-104.25, 39.5]]


@pytest.mark.parametrize(
    ("sites", "customers", "words"),
    [
        ("Monthly rent,x,y|A,1,0,0", "Annual demand,x,y|p,1,3,4", "--scale fixed_cost=12."),
        ("f,Capacity (kg),x,y|A,1,9,0,0", "Demand (tons),x,y|p,1,3,4", "=CAPACITY_FACTOR."),
        ("f,Capacity (pallets),x,y|A,1,9,0,0", "d,x,y|p,1 t,3,4", "in pallets, and demand in t"),
        ("Annual rent,Weekly capacity,x,y|A,1,9,0,0", "d,x,y|p,1,3,4", "and capacity per week"),
        ("f,X,Y|A,1,13.41,52.52", "d,X,Y|p,1,11.58,48.14", "--column lon=X --column lat=Y"),
        ("f,x,y|A,1,430000,5400000", "d,x,y|p,1,460000,5440000", "--distance-unit m"),
        ("f,lon,lat|A,1,52.5,13.4", "d,lat,lon|p,1,48.1,11.6", "swapped"),
        ("f,lat,lon|A,1,52.5,13.4", "d,lat,lon|p,1,0,0", "'p' lies at 0°, 0°"),
    ],
)
def test_tables_that_disagree(sites, customers, words, tmp_path):
    write(tmp_path, {"facilities": "id," + sites, "customers": "id," + customers})
    notes = typed("check", tmp_path, "--penalty=1e6", "--cost-per-km=1").notes
    [warning] = filter(doubts.is_warning, notes)
    assert words in warning


def test_planar_metres(tmp_path):
    write(tmp_path, {"towns": "id,fixed_cost,demand,x (m),y (m)|a,1,1,0,0|b,1,1,3000,4000"})
    assert rbo.read_instance(tmp_path, penalty=99, cost_per_km=2).cost[0, 1] == 10


def test_the_papers_instances_raise_no_doubt():
    drawn = [rbo.paper_instance(*size, seed) for size in [(6, 40), (20, 30)] for seed in range(200)]
    for instance in drawn:
        assert not doubts.dear_routes(instance) and not doubts.sliver_of_capacity(instance)
        assert not doubts.marker(instance.cost)
    for name in {name for name, _, _ in EXPECTED if name.startswith("us-")}:
        assert not any(map(doubts.is_warning, case(name).notes))


def test_markers():
    tops = [[999], [1e6], [500, 500], [500], [90, 90], [np.inf]]
    found = [doubts.marker(np.array([0, 3, 30, *top])) for top in tops]
    assert found == [999, 1e6, 500, None, None, None]
    assert (doubts.marker(np.array([[0, 0, 4]])), doubts.marker(1 - np.eye(3))) == (0, None)


IN_TONNES = "id,demand (t)|p,5"


@pytest.mark.parametrize(
    "sites",
    [
        "id,fixed_cost,capacity (kg)|A,9,7000|B,9,8000",
        "id,fixed_cost,capacity_kg|A,9,7000|B,9,8000",
        "id,fixed_cost,capacity|,EUR,kg|A,9,7000|B,9,8000",
        "id,fixed_cost,capacity|A,9,7000 kg|B,9,8000 kg",
        "Capacity in kg|id,fixed_cost,capacity|A,9,7000|B,9,8000",
    ],
)
def test_a_unit_counts_wherever_it_is_written(sites, tmp_path):
    instance = read(tmp_path, sites, IN_TONNES)
    assert instance.capacity.tolist() == [7, 8] and not warnings(instance)
    assert "capacity is in kg, and demand in t" in " ".join(instance.notes)


@pytest.mark.parametrize(
    "costs",
    [
        "EUR/kg,A,B|p,0.001,0.002",
        "id,A,B|p,0.001 €/kg,0.002 €/kg",
        "Costs per kg|id,A,B|p,0.001,0.002",
        "from,to,cost_per_kg|A,p,0.001|B,p,0.002",
    ],
)
def test_a_price_is_converted_to_the_demands_measure(costs, tmp_path):
    assert read(tmp_path, "id,fixed_cost|A,9|B,9", IN_TONNES, costs).cost.tolist() == [[1, 2]]


@pytest.mark.parametrize(
    ("scale", "capacity"),
    [
        ({"capacity": 0.001}, 7),
        ({"demand": 1.05}, 7),
        ({"demand": 1000}, 7000),
        ({"capacity": 1}, 7000),
    ],
)
def test_nothing_is_converted_twice(scale, capacity, tmp_path):
    instance = read(
        tmp_path, "id,fixed_cost,capacity (kg)|A,9,7000|B,9,7000", IN_TONNES, scale=scale
    )
    assert instance.capacity[0] == capacity and not warnings(instance)


@pytest.mark.parametrize(
    ("scale", "count"),
    [
        ({"fixed_cost": 1000}, 1),
        ({"fixed_cost": 1000, "demand": 1.05}, 1),
        ({"fixed_cost": 12000}, 0),
    ],
)
def test_a_scale_settles_only_what_it_is_about(scale, count, tmp_path):
    instance = read(tmp_path, "id,Monthly rent (k€)|A,9|B,9", "id,Annual demand|p,5", scale=scale)
    assert ["{'fixed_cost': 12000" in text for text in warnings(instance)] == [True] * count


def test_cells_in_two_units_are_refused(tmp_path):
    for cells in ("capacity|A,9,7 t|B,9,8000 kg", "capacity (t)|A,9,7|B,9,8000 kg"):
        with pytest.raises(rbo.InputError, match="cell C3.*in kg, others in t"):
            read(tmp_path, f"id,fixed_cost,{cells}")


def test_currencies(tmp_path):
    for heading, corner in [("Rent (€)", "EUR"), ("Rent (USD)", "$"), ("Rent (€)", "id")]:
        assert not warnings(
            read(tmp_path, f"id,{heading}|A,9|B,9", "id,d|p,5", f"{corner},A,B|p,1,2")
        )
    write(tmp_path, files("id,rent_usd|A,9|B,9", "id,d|p,5", "Costs in CAD|id,A,B|p,1,2"))
    text, instance = second_attempt(tmp_path, FIXED_COST_RATE=2)
    assert "in USD, but cost is in CAD" in text and instance.fixed_cost[0] == 18


@pytest.mark.parametrize(
    "heading", ["capacity (100 kg)", "capacity (25kg sacks)", "capacity per 4 weeks"]
)
def test_a_lot_is_not_taken_for_its_unit(heading, tmp_path):
    instance = read(tmp_path, f"id,fixed_cost,{heading}|A,9,7|B,9,8", "id,weekly demand (t)|p,5")
    [warning] = warnings(instance)
    assert instance.capacity[0] == 7 and "CAPACITY_FACTOR" in warning


@pytest.mark.parametrize(
    ("title", "fields"),
    [
        ("Rent in thousands", ["fixed_cost"]),
        ("Amounts in K €", ["fixed_cost"]),
        ("Demand study: all in thousands", ["fixed_cost", "capacity"]),
    ],
)
def test_a_title_is_about_the_fields_that_it_names(title, fields, tmp_path):
    instance = read(tmp_path, f"{title}|id,fixed_cost,capacity|A,9,7|B,9,8")
    assert re.findall(r"but (\w+) was not", " ".join(warnings(instance))) == fields
