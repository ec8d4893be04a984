"""The models that a student writes: what the prose says of them, and on other data."""

import ast
import math
from collections import defaultdict
from copy import deepcopy

import jupytext
import numpy as np
import pyomo.environ as pyo
import pytest
from brute_force import BruteForce, random_data
from cells import code_cells, worked

import rbo_flp as rbo
from rbo_flp import book
from rbo_flp.book.publish.exercises import tags
from rbo_flp.resources import ROOT

pytestmark = pytest.mark.book
BUILD = ["build_location", "build_adversary", "build_follower", "build_algorithm"]


@pytest.mark.parametrize("chapter", BUILD)
def test_the_valley_on_the_page_is_the_toy(chapter):
    net = book.symbols(book.toy("valley"))
    text = (ROOT / "notebooks" / f"{chapter}.py").read_text("utf-8")
    assert worked(chapter).names["net"] == net
    for j in net.F if chapter != "build_location" else ():
        row = [net.f[j], net.K[j], *(net.c[i, j] for i in net.N)]
        assert f"| {j} | " + " | ".join(f"{number:g}" for number in row) + " |" in text


@pytest.mark.parametrize(
    "chapter, path", [("build_adversary", "BC-B AC-A ABC-B"), ("build_algorithm", "BC-B A-A AB-B")]
)
def test_the_loop_takes_the_path_that_the_prose_describes(chapter, path):
    log = worked(chapter).names["log"]
    assert ["".join([*design, "-", *failed]) for design, failed, _, _ in log] == path.split()


def test_the_loop_stops_when_its_models_disagree():
    names = worked("build_algorithm").names
    with pytest.raises(AssertionError, match="disagree"):
        names["ccg"](names["net"], 1, names["ro_master"], names["sp_mip"])


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_on_the_price_of_the_cap_holds_for_weights_in_steps(seed):
    """The recipe's raised costs, less the refund, against two LPs in turn."""
    names, random, step = worked("build_algorithm").names, np.random.default_rng(seed), 0.5
    network = rbo.Instance(
        fixed_cost=0,
        capacity=random.integers(1, 5, 4),
        demand=random.integers(1, 5, 4),
        penalty=random.integers(0, 9, 4),
        cost=random.integers(0, 20, (4, 4)),
    )
    net, m = book.symbols(network), pyo.ConcreteModel()
    names["add_allocation"](m, net, dict.fromkeys(net.F, 1))
    own = sum(step * int(random.integers(0, 5)) * v for v in [*m.x.values(), *m.u.values()])
    price = (4 * network.cost.max() + network.penalty.max()) / step

    m.objective = pyo.Objective(expr=own)
    least = book.optimum(m)
    m.objective.set_value(m.cost + float(price) * (own - least))
    raised = book.optimum(m)
    m.cap = pyo.Constraint(expr=own <= least)
    m.objective.set_value(m.cost)
    assert raised == pytest.approx(book.optimum(m))


@pytest.fixture(scope="module")
def definitions():
    """Each function's name, and the texts that the chapters give it."""
    found = defaultdict(set)
    for script in ROOT.glob("notebooks/build_*.py"):
        for cell in code_cells(jupytext.read(script)):
            for node in [] if tags(cell) else ast.parse(cell.source).body:
                if isinstance(node, ast.FunctionDef):
                    found[node.name].add(ast.unparse(node))
    return found


def test_a_repeated_function_is_the_same_in_every_chapter(definitions):
    assert "add_allocation" in definitions
    assert not [name for name, texts in definitions.items() if len(texts) > 1]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    "model, master, subproblem",
    [
        ("ro", "ro_master", "ro_subproblem"),
        ("rbo", "mp_mip", "sp_ddu"),
        ("rbo", "compact_master", "compact_subproblem"),
    ],
)
def test_the_loop_agrees_with_brute_force(definitions, model, master, subproblem, seed):
    names = {"pyo": pyo, "math": math, "deepcopy": deepcopy}
    for texts in definitions.values():
        exec(min(texts), names)
    data, gamma = random_data(seed, most_sites=4), 1 + seed % 2
    data["fixed_cost"] = [1 + cost // 4 for cost in data["fixed_cost"]]  # so that sites open
    net, truth = book.symbols(rbo.Instance(**data)), BruteForce(data, model)

    _, cost, _ = names["ccg"](net, gamma, names[master], names[subproblem], 1e-6)
    assert cost == pytest.approx(truth.optimum(gamma), abs=1e-3)
    all_open = names["solve"](names[subproblem](net, net.F, gamma))
    assert all_open == pytest.approx(truth.worst(frozenset(truth.sites), gamma), abs=1e-3)


def test_the_river_shows_what_the_prose_says():
    names = worked("table3").names
    assert names["algorithm_1"](ddu=True) == (["B"], pytest.approx(36))
    assert names["worst_case"](["B"], ddu=False)[0] == pytest.approx(78)
    assert names["algorithm_1"](ddu=False) == ([], pytest.approx(70))
    assert names["best"].total_cost == pytest.approx(70)
