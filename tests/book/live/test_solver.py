"""solver.js against the brute force, the known optima and the Python solver."""

import math

import known
import node
import numpy as np
import pytest
from brute_force import BruteForce, mixed_data, random_data, sparse_data, subsets
from rbo_flp.experiments.game import MAX_SITES

import rbo_flp as rbo
from rbo_flp.book.experiments.comparison import PERCENTILES, compare
from rbo_flp.book.live import LIMITS
from rbo_flp.problem.instance import arguments
from rbo_flp.problem.recipe import capitals

SOLVE = "(request) => require('./solver.js').solve(...request)"
EVERYTHING = """([data, model]) => {
    const solver = new (require('./solver.js').Solver)(data, model);
    const sets = [...solver.recourse.keys()], gammas = [0, 1, 2, 3, 9];
    return {
        table: [...solver.recourse],
        served: sets.map((set) => solver.scenario(set, 0).served),
        optima: gammas.map((gamma) => [gamma, solver.solve(gamma)]),
    };
}"""
TWO_SITES = {"f": [5, 5], "K": [9, 9], "d": [4, 4], "rho": [9, 9], "c": [[1, 2], [2, 1]]}


def decimal_data(seed):
    """Tenths, whose ties and exact fits hold in decimals but not in floating point."""
    return {name: (np.array(values) / 10).tolist() for name, values in sparse_data(seed).items()}


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("model", ["ro", "rbo"])
@pytest.mark.parametrize("make", [random_data, sparse_data, decimal_data])
@pytest.mark.parametrize(
    "seeds", [range(40), pytest.param(range(40, 240), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_brute_force_agrees(seeds, make, model):
    cases = [make(seed) for seed in seeds]
    answers = node.run(EVERYTHING, [[node.symbols(data), model] for data in cases])
    for data, answer in zip(cases, answers, strict=True):
        truth = BruteForce(data, model)
        for survivors in subsets(truth.sites):
            k = sum(1 << j for j in survivors)
            assert (answer["table"][k], answer["served"][k]) == close(truth.second_stage(survivors))
        for gamma, result in answer["optima"]:
            design, failed = frozenset(result["open"]), frozenset(result["disrupted"])
            assert result["total_cost"] == close(truth.optimum(gamma))
            assert result["total_cost"] == close(truth.worst(design, gamma))
            cost, served = truth.second_stage(design - failed)
            assert (result["total_cost"], result["served"]) == close(
                (result["fixed_cost"] + cost, served)
            )
            assert failed <= design and len(failed) <= gamma
            assert all(truth.second_stage(design - failed | {j})[0] < cost for j in failed)


@pytest.mark.parametrize("model", ["ro", "rbo"])
def test_mixed_magnitudes(model):
    cases = [(mixed_data(seed), seed % 3) for seed in range(60)]
    answers = node.run(SOLVE, [[node.symbols(data), gamma, model] for data, gamma in cases])
    expected = [BruteForce(data, model).optimum(gamma) for data, gamma in cases]
    assert [answer["total_cost"] for answer in answers] == close(expected)


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.slow] if name == "us-20x30" else [])
        for name in sorted({name for name, *_ in known.EXPECTED})
    ],
)
def test_known_optima(name):
    function = """([data, model]) => {
        const solver = new (require('./solver.js').Solver)(data, model);
        return Array.from({length: 21}, (_, gamma) => solver.solve(gamma).total_cost);
    }"""
    data = node.symbols(arguments(known.case(name)))
    costs = dict(zip(["ro", "rbo"], node.run(function, [[data, "ro"], [data, "rbo"]])))
    for (case, model, gamma), expected in known.EXPECTED.items():
        if case == name:
            assert costs[model][gamma] == pytest.approx(expected, rel=1e-9, abs=1e-4)


@pytest.mark.parametrize("make", [random_data, sparse_data])
def test_python_agrees_on_degenerate_instances(make):
    cases = [(make(seed), seed % 3, model) for seed in range(40) for model in ("ro", "rbo")]
    answers = node.run(SOLVE, [[node.symbols(data), *rest] for data, *rest in cases])
    for (data, gamma, model), answer in zip(cases, answers, strict=True):
        instance = rbo.Instance(**data)
        assert answer["total_cost"] == close(rbo.solve(instance, gamma, model=model).total_cost)
        design, failed = (
            [instance.facility_ids[j] for j in answer[key]] for key in ("open", "disrupted")
        )
        assert answer["served"] == close(
            rbo.evaluate(instance, design, model=model, fail=failed).served
        )


@pytest.mark.parametrize(("sites", "seed"), [(6, 27), (6, 1), (4, 2), (10, 3)])
def test_python_agrees_on_draws_in_every_measure(sites, seed):
    instance = rbo.paper_instance(sites, 40, seed)
    cells = [(gamma, model) for gamma in range(5) for model in ("ro", "rbo")]
    answers = node.run(SOLVE, [[node.symbols(arguments(instance)), *cell] for cell in cells])
    for (gamma, model), answer in zip(cells, answers, strict=True):
        result = rbo.solve(instance, gamma, model=model)
        for key in ("open", "disrupted"):
            assert tuple(instance.facility_ids[j] for j in answer.pop(key)) == getattr(result, key)
        assert len(answer.pop("flows")) == len(result.flows)
        assert sum(answer.pop("unmet_by_customer")) == close(result.unmet)
        for key, value in answer.items():
            expected = getattr(result, key)
            assert value == (None if math.isnan(expected) else close(expected)), key


def test_fig_10_is_the_books():
    instance, gammas = rbo.paper_instance(seed=27), list(range(7))
    question = {"data": node.symbols(arguments(instance)), "gammas": gammas}
    [rows] = node.run("(q) => require('./live/worker.js').differences(q, () => {})", [question])
    table = compare(instance, gammas, PERCENTILES)
    for measure in ("open", "served"):
        found = [cell[measure] for row in rows for cell in row["cells"]]
        expected = table[f"rbo_{measure}"] - table[f"ro_{measure}"]
        assert found == pytest.approx(expected.tolist(), abs=1e-6)


def test_null_and_single_numbers():
    short = {"f": 5, "K": None, "d": 4, "rho": 9, "c": [[1, None], [None, 1]]}
    full = TWO_SITES | {"K": [math.inf, None], "c": [[1, math.inf], [math.inf, 1]]}
    answers = node.run(SOLVE, [[short, 1], [full, 1, "rbo"]])
    assert answers[0] == answers[1]
    assert answers[0]["total_cost"] == 10 + 4 * 1 + 4 * 9


def test_bad_input_is_named():
    faults = {
        "d[1]": [TWO_SITES | {"d": [4, -1]}, 1],
        "rho[0]": [TWO_SITES | {"rho": None}, 1],
        "c[1][0]": [TWO_SITES | {"c": [[1, 2], [math.nan, 1]]}, 1],
        "f[0]": [TWO_SITES | {"f": ["5", 5]}, 1],
        "K has 3": [TWO_SITES | {"K": [1, 2, 3]}, 1],
        "c must": [TWO_SITES | {"c": []}, 1],
        "gamma": [TWO_SITES, 0.5],
        "model": [TWO_SITES, 1, "robust"],
        "21 sites": [TWO_SITES | {"c": [[1] * 21] * 2}, 1],
    }
    caught = f"(request) => {{ try {{ ({SOLVE})(request) }} catch (e) {{ return e.message }} }}"
    for start, message in zip(faults, node.run(caught, list(faults.values())), strict=True):
        assert message.startswith(start)


def test_one_limit_on_sites():
    [limit] = node.run("() => require('./solver.js').MAX_SITES", [0])
    assert limit == LIMITS["sites"] == MAX_SITES


def test_draws_are_pythons_to_the_last_bit():
    sizes = [(6, 40, seed) for seed in (*range(40), 2**31, LIMITS["seed"])]
    sizes += [(1, 1, 5), (20, 50, 6), (3, 700, 7)]
    function = "(request) => require('./live/draws.js').paperInstance(...request)"
    for size, draw in zip(sizes, node.run(function, [[capitals(), *s] for s in sizes])):
        instance = rbo.paper_instance(*size)
        expected = node.symbols(arguments(instance)) | {
            "siteIds": list(instance.facility_ids),
            "customerIds": list(instance.customer_ids),
            "sites": instance.facility_xy.tolist(),
            "customers": instance.customer_xy.tolist(),
        }
        assert {key: draw[key] for key in expected} == expected
