"""The models that the student writes, on other data than the valley."""

import ast
import math
from collections import defaultdict
from copy import deepcopy

import jupytext
import pyomo.environ as pyo
import pytest
from brute_force import BruteForce, random_data
from cells import code_cells

import rbo_flp as rbo
from rbo_flp.book import toys
from rbo_flp.book.publish.downloads import tags
from rbo_flp.resources import ROOT

pytestmark = pytest.mark.book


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
    net, truth = toys.symbols(rbo.Instance(**data)), BruteForce(data, model)

    _, cost, _ = names["ccg"](net, gamma, names[master], names[subproblem], 1e-6)
    assert cost == pytest.approx(truth.optimum(gamma), abs=1e-3)
    all_open = names["solve"](names[subproblem](net, net.F, gamma))
    assert all_open == pytest.approx(truth.worst(frozenset(truth.sites), gamma), abs=1e-3)
