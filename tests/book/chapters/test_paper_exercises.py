"""The likely mistakes in the exercises on the model, the propositions and Table 3."""

from contextlib import chdir
from functools import cache
from tempfile import TemporaryDirectory

import jupytext
import pytest
from cells import run

from rbo_flp.book.publish.exercises import labelled_cells, tags
from rbo_flp.resources import ROOT

pytestmark = pytest.mark.book

# An exercise, a piece of its solution, and what a student might write in its place.
MISTAKES = [
    ("model-price", "rbo.evaluate(network, naive.open, 1)", "naive"),
    ("model-price", "rbo.solve(network, 1)", "rbo.solve(network, 1, model='ro')"),
    ("model-price", "(6, 40, seed)", "(6, 40, 1)"),
    ("model-game", "return max(", "return min("),
    ("model-game", "for k in range(4)", "for k in range(3)"),
    ("model-supplier", '"keep_open": ["Outside"], ', ""),
    ("model-supplier", ', "protected": ["Outside"]', ""),
    ("model-supplier", "model=model, ", ""),
    ("propositions-threshold", "11 / 10, ", "10 / 10, "),
    ("propositions-threshold", "18.05 / 15", "1.41"),
    ("propositions-converse", "one_site(1.2).replace(capacity=10)", "one_site(1.5)"),
    ("propositions-converse", "one_site(1.2).replace(capacity=10)", "one_site(0.8)"),
    ("propositions-converse", "one_site(1.2).replace(capacity=10)", "one_site(1.4)"),
    ("propositions-ratio", "penalty=[1000, 1]", "penalty=1000"),
    ("propositions-ratio", "capacity=2", "capacity=1"),
    ("table3-sign", "range(wins, n + 1)", "range(wins + 1, n + 1)"),
    ("table3-sign", "range(wins, n + 1)", "[wins]"),
    ("table3-sign", '"ccg-ddu"] <', '"ccg-ddu"] >'),
    ("table3-amdahl", "speed_up - 1", "speed_up"),
    ("table3-amdahl", "(1 - share) + share /", "1 /"),
    ("table3-presolve", "row is not sp.budget_1g", "True"),
    ("table3-presolve", "not in used", "in used"),
]


@cache
def worked(chapter):
    """The names that the chapter defines, and each exercise's solution and check."""
    names, solutions, checks = {}, {}, {}
    notebook = jupytext.read(ROOT / "notebooks" / f"{chapter}.py")
    with TemporaryDirectory() as folder, chdir(folder):
        for cell, label, is_solution in labelled_cells(notebook):
            if cell.cell_type != "code":
                continue
            if is_solution:
                solutions[label] = f"{solutions.get(label, '')}\n{cell.source}"
            elif "check" in tags(cell):
                checks[label] = cell.source
            elif "remove-input" not in tags(cell):
                run(cell, names, live_draws=2)
    return names, solutions, checks


@pytest.mark.parametrize("chapter", ["model", "propositions", "table3"])
def test_every_check_has_a_mistake_to_catch(chapter):
    assert worked(chapter)[2].keys() == {label for label, *_ in MISTAKES if chapter in label}


@pytest.mark.parametrize(("label", "right", "wrong"), MISTAKES)
def test_a_likely_mistake_fails_its_check(label, right, wrong):
    names, solutions, checks = worked(label.split("-")[0])
    names = dict(names)
    assert right in solutions[label]
    exec(solutions[label].replace(right, wrong), names)
    with pytest.raises(AssertionError, match=r"\w+ \w+"):
        exec(checks[label], names)


def test_the_river_shows_what_the_prose_says():
    names = worked("table3")[0]
    assert names["algorithm_1"](ddu=True) == (["B"], pytest.approx(36))
    assert names["worst_case"](["B"], ddu=False)[0] == pytest.approx(78)
    assert names["algorithm_1"](ddu=False) == ([], pytest.approx(70))
    assert names["best"].total_cost == pytest.approx(70)
