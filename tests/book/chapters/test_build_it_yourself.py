"""What the student writes: the models on other data than the valley, and the likely mistakes."""

import ast
import math
from collections import defaultdict
from contextlib import chdir, suppress
from copy import deepcopy
from functools import cache
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import jupytext
import numpy as np
import pyomo.environ as pyo
import pytest
from brute_force import BruteForce, random_data
from cells import code_cells, run

import rbo_flp as rbo
from rbo_flp import book
from rbo_flp.book.publish.exercises import labelled_cells, tags
from rbo_flp.resources import ROOT

pytestmark = pytest.mark.book
BUILD = ["build_location", "build_adversary", "build_follower", "build_algorithm"]
CHAPTERS = [*BUILD, "missing_routes", "algorithm"]

# An exercise, a piece of its solution, and what a student might write in its place.
MISTAKES = [
    ("location-by-hand", "entry = 22 +", "entry = 8 +"),
    ("location-by-hand", '2, net.c[3, "B"]', "2, net.rho[3]"),
    ("location-budget", "spent <= 25", "spent >= 25"),
    ("location-protect", " + 10 * m.p[j]", ""),
    ("location-protect", "if j in failed else m.y[j]", "+ m.y[j] * int(j not in failed)"),
    ("location-protect", "wall_master(mine)", "wall_master(net)"),
    ("location-expected", "sum(net.f[j] * e.y[j] for j in net.F) + shipping", "shipping"),
    ("location-expected", "[0.85, 0.05, 0.05, 0.05]", "[0.05, 0.05, 0.05, 0.85]"),
    ("location-static", "b is not rigid.scenario[0]", "b is rigid.scenario[3]"),
    ("adversary-prices", "{1: 5, 2: 5, 3: 1}", "{1: 7, 2: 6, 3: 1}"),
    ("adversary-prices", "{1: 5, 2: 5, 3: 1}, 0", "{1: 5, 2: 5, 3: 5}, 4"),
    ("adversary-partial", "half.mu[j] - half.w[j] / 2", "(half.mu[j] - half.w[j]) / 2"),
    ("adversary-surge", "m.surge.add(m.q[i] <= m.pi[i])", "pass"),
    ("adversary-surge", "m.surge.add(sum(m.t.values()) <= 1)", "pass"),
    ("adversary-surge", "(mine, mine.F, 1)", "(net, net.F, 1)"),
    ("adversary-basin", 'm.budget.set_value(m.s["A"] + m.s["C"] <= gamma)', "pass"),
    ("adversary-basin", 'm.s["A"] == m.s["B"]', 'm.s["A"] <= m.s["B"]'),
    ("adversary-forget", "[latest])", "[latest, ['B']])"),
    ("follower-by-hand", "14 - 6, 1", "14 - 6, 3"),
    ("follower-by-hand", "40 + 2 * 7 + 4 * 2", "40 + 6 * 7"),
    ("follower-surcharge", " - extra * shortage", ""),
    ("follower-surcharge", "shortage = max(0, ", "shortage = ("),
    ("follower-duality", "n.w[j] >= n.beta[j] - (1 - works[j])", "n.w[j] <= n.beta[j]"),
    ("follower-duality", " - (1 - works[j])", ""),
    ("follower-haulier", "slack = c + ", "slack = "),
    ("follower-haulier", "add_complementarity(m, pairs)", "pass"),
    ("follower-haulier", "thrifty_model(mine)", "thrifty_model(net)"),
    ("follower-pass", '(1, "C"), (2, "C"), ', ""),
    ("build-curve", "(h_0 - h_3) / 3", "surcharge(net)"),
    ("build-witness", "m.t >= sum", "m.t >= 2 + sum"),
    ("build-witness", "net.K[j] * (1 - m.s[j]) for j in design", "0 for j in design"),
    ("build-price", "append(solve(sp))", "append(solve(sp) - 13)"),
    ("build-exactly", "sp_ddu(", "sp_mip("),
    ("build-priority", "max(net.c.values()) + max(net.rho.values())", "surcharge(net)"),
    ("build-priority", "max(net.c.values()) + max(net.rho.values())", "1"),
    ("build-priority", "max(net.c.values()) + max(net.rho.values())", "13"),
    ("build-priority", "weight[i] - b.alpha[i]", "1 - b.alpha[i]"),
    ("build-priority", "weight[i] * b.lam", "b.lam"),
    ("build-priority", "ccg(my_hills", "ccg(hills"),
    ("missing-routes-short", "~reaches[:, ~T].any(axis=1)", "np.full(len(reaches), T.all())"),
    ("missing-routes-short", "captive = ", "T = T & (capacity > 0); captive = "),
    ("missing-routes-short", "worst_short = max(", "worst_short = min("),
    ("missing-routes-surcharge", 'c[2, "B"] - rho', 'c[2, "B"]'),
    ("missing-routes-surcharge", "min(len(K), len(d)) * ", ""),
    ("missing-routes-chain", "cost[k + 1, k] = 0", "cost[k + 1, k] = 1"),
    ("algorithm-binaries", " + customers + sites", ""),
    ("algorithm-rule", 'mp.y["C"] <= 1', 'mp.y["C"] <= 2'),
    ("algorithm-big-m", ", big_m=3", ""),
    ("algorithm-big-m", "big_m=3", "big_m=1"),
]


def script(chapter):
    return ROOT / "notebooks" / f"{chapter}.py"


def code_of(chapter):
    """Each code cell, the label of the latest exercise, and whether the cell solves it."""
    for cell, label, is_solution in labelled_cells(jupytext.read(script(chapter))):
        if cell.cell_type == "code":
            yield cell, label, is_solution


@cache
def exercises():
    """Each checked exercise by its label, with its chapter, its solution's code and its check."""
    found, solutions = {}, defaultdict(str)
    for chapter in CHAPTERS:
        for cell, label, is_solution in code_of(chapter):
            if is_solution:
                solutions[label] += cell.source + "\n"
            elif "check" in tags(cell):
                solution, check = solutions[label], cell.source
                found[label] = SimpleNamespace(chapter=chapter, solution=solution, check=check)
    return found


@cache
def names_in(chapter):
    """What a student has before writing anything."""
    names = {}
    with TemporaryDirectory() as folder, chdir(folder):
        for cell, _, is_solution in code_of(chapter):
            if not is_solution and not tags(cell) & {"blank", "check", "remove-input"}:
                run(cell, names)
    return names


def test_every_check_has_a_mistake_to_catch():
    assert {label for label, _, _ in MISTAKES} == set(exercises())


@pytest.mark.parametrize("label, right, wrong", MISTAKES)
def test_a_likely_mistake_fails_its_check(label, right, wrong):
    exercise = exercises()[label]
    names = dict(names_in(exercise.chapter))
    assert right in exercise.solution
    with suppress(AssertionError):  # the student's loop may notice first
        exec(exercise.solution.replace(right, wrong), names)
    with pytest.raises(AssertionError, match=r"\w+ \w+"):
        exec(exercise.check, names)


@pytest.mark.parametrize("chapter", BUILD)
def test_the_valley_on_the_page_is_the_toy(chapter):
    net, text = book.symbols(book.toy("valley")), script(chapter).read_text("utf-8")
    assert names_in(chapter)["net"] == net
    for j in net.F if chapter != "build_location" else ():
        row = [net.f[j], net.K[j], *(net.c[i, j] for i in net.N)]
        assert f"| {j} | " + " | ".join(f"{number:g}" for number in row) + " |" in text


@pytest.mark.parametrize(
    "chapter, path", [("build_adversary", "BC-B AC-A ABC-B"), ("build_algorithm", "BC-B A-A AB-B")]
)
def test_the_loop_takes_the_path_that_the_prose_describes(chapter, path):
    log = names_in(chapter)["log"]
    assert ["".join([*design, "-", *failed]) for design, failed, _, _ in log] == path.split()


def test_the_loop_stops_when_its_models_disagree():
    names = names_in("build_algorithm")
    with pytest.raises(AssertionError, match="disagree"):
        names["ccg"](names["net"], 1, names["ro_master"], names["sp_mip"])


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_on_the_price_of_the_cap_holds_for_weights_in_steps(seed):
    """The recipe's raised costs, less the refund, against two LPs in turn."""
    names, random, step = names_in("build_algorithm"), np.random.default_rng(seed), 0.5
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
