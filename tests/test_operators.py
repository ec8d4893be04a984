"""Users' own operators, events and the normal year, in every method that takes them."""

import csv
import json
import pickle

import numpy as np
import pandas as pd
import pytest
from brute_force import numbers, random_data, random_rules, sparse_data
from brute_operators import OperatorBruteForce, random_events, random_operator
from known import TESTS

import rbo_flp as rbo
from rbo_flp.book.toys import optimum
from rbo_flp.ccg import build_master, build_subproblem

FOLDER = TESTS / "operators"
with open(FOLDER / "expected.csv", encoding="utf-8") as file:
    EXPECTED = list(csv.DictReader(file))
SITES, CUSTOMERS, COSTS = (
    pd.read_csv(FOLDER / "network" / f"{name}.csv", index_col=0, na_values="none")
    for name in ("facilities", "customers", "costs")
)
NETWORK = rbo.Instance(
    fixed_cost=SITES.fixed_cost,
    capacity=SITES.capacity,
    demand=CUSTOMERS.demand,
    penalty=CUSTOMERS.penalty,
    cost=COSTS.fillna(np.inf),
)
REGIONS = {region: list(sites.index) for region, sites in SITES.groupby("region")}
OPERATORS = {
    "ro": {"model": "ro"},
    "rbo": {},
    "tiers": {"operator": rbo.Operator(priority=CUSTOMERS.tier[::-1])},  # matched by label
    "pessimistic": {"operator": rbo.Operator(pessimistic=True)},
    "fastest": {"operator": rbo.Operator(100, pd.read_csv(FOLDER / "hours.csv", index_col=0))},
}


def nearest_with_stock(instance, working):
    flows, stock = np.zeros(instance.cost.shape), instance.capacity * working
    for i, wanted in enumerate(instance.demand):
        for j in np.argsort(instance.cost[i], kind="stable"):
            if np.isfinite(instance.cost[i, j]):
                flows[i, j] = min(wanted - flows[i].sum(), stock[j] - flows[:, j].sum())
    return flows


@pytest.mark.parametrize(
    "method", ["screen", "ccg-ddu", pytest.param("ccg", marks=pytest.mark.slow)]
)
@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: "-".join(list(row.values())[:4]))
def test_known_optima(row, method):
    asked = OPERATORS[row["operator"]] | {"events": REGIONS if row["events"] == "regions" else None}
    gamma, weight = int(row["gamma"]), float(row["normal_weight"])
    if row["operator"] == "pessimistic" and method != "screen":
        with pytest.raises(rbo.InputError, match="ties go to the designer; use 'screen'"):
            rbo.solve(NETWORK, gamma, method=method, **asked)
        return
    result = rbo.solve(NETWORK, gamma, method=method, gap=0, normal_weight=weight, **asked)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(float(row["objective"]), rel=1e-7)
    known = rbo.evaluate(NETWORK, row["open"].split(), gamma, **asked)
    assert known.total_cost == pytest.approx(float(row["total_cost"]))
    assert known.normal_cost == pytest.approx(float(row["normal_cost"]))


def random_question(seed):
    data = (sparse_data if seed % 2 else random_data)(seed)
    operator = random_operator(seed, data) if seed % 7 > 1 else None
    asked = {
        "model": "ro" if seed % 7 == 0 else "rbo",
        "events": random_events(seed, data) if seed % 4 < 2 else None,
        "normal_weight": [0, 0.8, 0, 0.3, 1, 0][seed // 3 % 6],
    }
    rules = random_rules(seed, data) if seed % 11 < 5 else {}
    brute = OperatorBruteForce(
        data, asked["model"], operator, *list(asked.values())[1:], rules.get("protected", ())
    )
    return data, asked | rules | {"operator": operator and rbo.Operator(**operator)}, rules, brute


@pytest.mark.parametrize(
    ("method", "seeds"),
    [
        ("screen", range(500)),
        ("ccg", range(50)),
        ("ccg-ddu", range(50, 130)),
        pytest.param("screen", range(500, 5000), marks=pytest.mark.slow),
        pytest.param("ccg-ddu", range(130, 1500), marks=pytest.mark.slow),
    ],
)
def test_against_brute_force(method, seeds):
    solved = 0
    for seed in seeds:
        data, asked, rules, brute = random_question(seed)
        gamma = 1 + seed // 5 % 2
        best = brute.optimum(gamma, **rules)
        if best is None or (method != "screen" and getattr(asked["operator"], "pessimistic", 0)):
            continue
        result = rbo.solve(rbo.Instance(**data), gamma, method=method, gap=0, **asked)
        design, solved = numbers(result.open), solved + 1
        found = (result.objective, result.lower_bound, result.total_cost, result.normal_cost)
        truth = (best, best, brute.worst(design, gamma), brute.worst(design, 0))
        assert found == pytest.approx(truth, rel=3e-7, abs=1e-9), seed
        if asked["events"]:
            struck = {site for name in result.happened for site in asked["events"][name]}
            assert len(result.happened) <= gamma
            assert struck & set(result.open) - set(result.protected) == set(result.disrupted)
    assert solved > len(seeds) / 3


def test_a_careless_operator_against_brute_force():
    """`screen` has a bound of its own for this one."""
    building = 0
    for seed in range(150):
        data = random_data(seed)
        careless = {"priority": [1] * len(data["demand"]), "pessimistic": True}
        careless["route_cost"] = np.zeros_like(data["cost"], int).tolist()
        brute = OperatorBruteForce(data, operator=careless, weight=seed % 3 / 4)
        asked = {"operator": rbo.Operator(**careless), "normal_weight": brute.weight}
        result = rbo.solve(rbo.Instance(**data), seed % 2, **asked)
        assert result.objective == pytest.approx(brute.optimum(seed % 2)), seed
        building += bool(result.open)
    assert building > 50


@pytest.mark.parametrize("ddu", [False, True])
def test_the_subproblem_alone_finds_the_worst_case(ddu):
    """`solve` proves each worst case again, so it would hide a wrong model."""
    for seed in (seed for seed in range(100) if seed % 5 < 2 and seed % 3):
        data, asked, _, brute = random_question(seed)
        threat = {
            key: asked[key] for key in ("model", "operator", "events", "protected") if key in asked
        }
        instance = rbo.Instance(**data)
        design = instance.facility_ids[seed % 2 :]
        sp = build_subproblem(instance, design, 2, ddu=ddu, **threat)
        assert optimum(sp) == pytest.approx(brute.worst(numbers(design), 2), abs=1e-3), seed


def test_the_master_alone_is_exact_with_every_scenario():
    scenarios = [[], *([name] for name in REGIONS)]
    asked = OPERATORS["fastest"] | {"events": REGIONS, "normal_weight": 0.8}
    assert optimum(build_master(NETWORK, scenarios, **asked)) == pytest.approx(3758.83)


def test_a_finely_graded_operator_has_no_subproblem():
    operator = rbo.Operator(route_cost=NETWORK.cost * np.pi, priority=100)
    with pytest.raises(rbo.InputError, match="no safe subproblem"):
        build_subproblem(NETWORK, ["A"], 1, operator=operator)


@pytest.mark.parametrize("large", [1, 1e6, 1e15])
@pytest.mark.parametrize(("second", "cost"), [(0.3, 1), (0.3001, 9), (0.3000000001, 9)])
def test_only_equal_numbers_tie(second, cost, large):
    instance = rbo.Instance(fixed_cost=0, demand=[1], penalty=0, cost=[[9, 1]])
    operator = rbo.Operator(priority=large, route_cost=[[0.3, second]])
    assert rbo.evaluate(instance, ["F1", "F2"], 0, operator=operator).total_cost == cost


def test_the_papers_operators_keep_their_methods():
    instance = rbo.paper_instance(8, 12)
    named = {"rbo": rbo.Operator(7), "ro": rbo.Operator(instance.penalty, instance.cost)}
    for model, operator in named.items():
        result = rbo.solve(instance, 1, operator=operator, method="branch-cut", gap=0)
        assert result.total_cost == pytest.approx(rbo.solve(instance, 1, model=model).total_cost)


def test_a_function_is_solved_exactly():
    brute = OperatorBruteForce({"fixed_cost": NETWORK.fixed_cost})

    def second_stage(survivors):
        flows = nearest_with_stock(NETWORK, np.isin(range(6), list(survivors)))
        unmet = NETWORK.demand - flows.sum(axis=1)
        return NETWORK.cost[flows > 0] @ flows[flows > 0] + NETWORK.penalty @ unmet, None

    brute.second_stage = second_stage
    for gamma in range(3):
        result = rbo.solve(NETWORK, gamma, operator=nearest_with_stock)
        assert result.total_cost == pytest.approx(brute.optimum(gamma))


@pytest.mark.parametrize(
    ("flows", "message"),
    [
        (None, "returned nothing"),
        ([[1, 1]], r"the shape \(1, 2\)"),
        ([[-1, 0, 0], [0, 0, 0]], "-1 from 'F1' to 'C1', but a flow must be"),
        ([[np.nan, 0, 0], [0, 0, 0]], "nan from 'F1'"),
        ([[0, 0, 1], [0, 0, 0]], "'F3' to 'C1', but that site is not working"),
        ([[0, 0, 0], [0, 1, 0]], "'F2' to 'C2', but there is no such route"),
        ([[3, 0, 0], [3, 0, 0]], "'F1' add up to 6, but its capacity is 5"),
        ([[3, 3, 0], [0, 0, 0]], "'C1' add up to 6, but its demand is 4"),
    ],
)
def test_infeasible_flows_are_named(flows, message):
    cost = [[1, 1, 1], [1, np.inf, 1]]
    instance = rbo.Instance(fixed_cost=1, capacity=5, demand=[4, 4], penalty=9, cost=cost)
    with pytest.raises(rbo.InputError, match=f"with 'F1' and 'F2' working: .*{message}"):
        rbo.evaluate(instance, ["F1", "F2"], 0, operator=lambda *_: flows)


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        (lambda: {"operator": rbo.Operator(priority=[1, -2])}, "is -2 at position 1"),
        (lambda: {"operator": rbo.Operator(priority=[1, 2])}, r"priority has shape \(2,\)"),
        (lambda: {"operator": rbo.Operator(route_cost=NETWORK.cost.T)}, "route_cost has shape"),
        (lambda: {"operator": rbo.Operator(pessimistic="no")}, "True or False"),
        (lambda: {"operator": "fair"}, "operator must be"),
        (lambda: {"operator": rbo.Operator}, "operator must be"),
        (lambda: {"operator": rbo.Operator(), "model": "ro"}, "leave out the model"),
        (lambda: {"events": {"flood": ["A", "Z"]}}, "'flood' names 'Z', which is no known site"),
        (lambda: {"events": {"flood": []}}, "'flood' has no sites"),
        (lambda: {"events": {}}, "at least one event"),
        (lambda: {"events": [["A"]]}, "must be a dict"),
        (lambda: {"normal_weight": 80}, "from 0 to 1"),
        (lambda: {"normal_weight": -0.1}, "from 0 to 1"),
        (lambda: {"normal_weight": np.nan}, "from 0 to 1"),
        (lambda: {"events": REGIONS, "method": "branch-cut"}, "use 'screen' or 'ccg'"),
        (lambda: {"operator": nearest_with_stock, "method": "ccg"}, "use 'screen'"),
        (lambda: OPERATORS["tiers"] | {"formulation": "kkt"}, "'compact' for this operator"),
    ],
)
def test_bad_input_is_refused(asked, message):
    with pytest.raises(rbo.InputError, match=message):
        rbo.solve(NETWORK, 1, **asked())


def test_a_large_network_gets_c_and_cg_with_a_valid_bound():
    instance = rbo.paper_instance(26, 12)
    asked = {"operator": rbo.Operator(priority=np.arange(12) % 3 + 1)}
    result = rbo.solve(instance, 1, time_limit=1, **asked)
    assert result.method == "ccg-ddu" and result.lower_bound <= result.total_cost
    assert result.total_cost == pytest.approx(
        rbo.evaluate(instance, result.open, 1, **asked).total_cost
    )
    with pytest.raises(rbo.InputError, match="screen takes at most 24 sites"):
        rbo.solve(instance, 1, operator=nearest_with_stock)


def test_a_search_that_found_nothing_in_time_still_tries_simple_designs():
    instance = rbo.paper_instance(26, 12).replace(penalty=1000)
    events = {"north": instance.facility_ids[:2], "south": instance.facility_ids[2:4]}
    result = rbo.solve(instance, 1, events=events, time_limit=0)
    assert result.status == "time_limit" and result.open
    assert result.total_cost == rbo.evaluate(instance, result.open, 1, events=events).total_cost


def test_a_named_failure_is_whole_events():
    design = ["A", "B", "C", "D"]
    result = rbo.evaluate(NETWORK, design, fail=["coast"], events=REGIONS)
    assert (result.disrupted, result.happened, result.gamma) == (("A", "B"), ("coast",), 1)
    assert result.total_cost == rbo.evaluate(NETWORK, design, fail=["A", "B"]).total_cost
    with pytest.raises(rbo.InputError, match="no events close just these"):
        rbo.evaluate(NETWORK, design, fail=["A"], events=REGIONS)


def test_protection_is_ranked_under_the_same_operator_and_events():
    asked = OPERATORS["tiers"] | {"events": REGIONS}
    result = rbo.solve(NETWORK, 1, **asked)
    for site, cost in rbo.rank_protection(result).total_cost.items():
        alone = rbo.evaluate(NETWORK, result.open, 1, protected=[site], **asked)
        assert cost == pytest.approx(alone.total_cost)


def test_a_sweep_shows_the_real_premium():
    asked = OPERATORS["tiers"]
    table = rbo.sweep(NETWORK, [2, 1], **asked)
    assert list(table.total_cost) == pytest.approx([4119.22, 3885.36])
    cheapest = rbo.solve(NETWORK, 0, **asked).total_cost
    assert list(table.premium) == pytest.approx([3669.31 - cheapest, 3335.67 - cheapest])
    with pytest.raises(rbo.InputError, match="leave out the model"):
        rbo.sweep(NETWORK, [1], models=["ro"], **asked)


@pytest.mark.parametrize("operator", [OPERATORS["fastest"]["operator"], nearest_with_stock])
def test_a_saved_result_opens_whole(operator, tmp_path):
    named = NETWORK.replace(facility_names=list("UVWXYZ"))
    result = rbo.solve(named, 1, operator=operator, events=REGIONS, normal_weight=0.5)
    rbo.save_result(result, tmp_path)
    loaded = rbo.load_result(tmp_path)
    assert json.loads((tmp_path / "result.json").read_bytes())["version"] == 3
    assert loaded.to_dict() == result.to_dict() == pickle.loads(pickle.dumps(loaded)).to_dict()
    assert loaded.instance.facility_names == tuple("UVWXYZ") and result.happened
    again = {"operator": loaded.operator, "events": loaded.events}
    if callable(operator):
        with pytest.raises(rbo.InputError, match="nearest_with_stock, which its file does not"):
            rbo.evaluate(loaded.instance, loaded.open, 1, **again)
    else:
        assert rbo.evaluate(named, loaded.open, 1, **again).total_cost == result.total_cost


def test_the_tradeoff_has_the_best_design_for_every_weight():
    several = 0
    for seed in range(200):
        data, asked, rules, brute = random_question(seed)
        if not brute.designs(**rules):
            continue
        del asked["normal_weight"]
        table = rbo.tradeoff(rbo.Instance(**data), 1, **asked)
        several += len(table) > 1
        assert table.attrs["proven"] and (table.weight_from < table.weight_to).all()
        assert (table.normal_cost.diff()[1:] > 0).all() and (table.total_cost.diff()[1:] < 0).all()
        for row in table.itertuples():
            for brute.weight in (row.weight_from, row.weight_to):
                cost = brute.weight * row.normal_cost + (1 - brute.weight) * row.total_cost
                assert cost == pytest.approx(brute.optimum(1, **rules)), seed
    assert several > 20


def test_a_tradeoff_cut_short_says_so():
    table = rbo.tradeoff(rbo.paper_instance(30, 40), 3, time_limit=0, progress=False)
    assert not table.attrs["proven"] and "time_limit" in set(table.status)
