"""The chapter on a planner's network: its likely mistakes, and its parameters' edges."""

import jupytext
import pytest
from cells import run

from rbo_flp import book
from rbo_flp.book.publish.exercises import labelled_cells, tags
from rbo_flp.resources import ROOT

pytestmark = pytest.mark.book

CELLS = [
    (cell, label, is_solution)
    for cell, label, is_solution in labelled_cells(jupytext.read(ROOT / "notebooks/own_network.py"))
    if cell.cell_type == "code" and "blank" not in tags(cell)
]
# An exercise, a piece of its solution, and what a student might write in its place.
MISTAKES = [
    ("own-premium", "robust.normal_cost", "robust.total_cost"),
    ("own-premium", "forecast", "network"),
    ("own-premium", "0, **rules", "0"),
    ("own-redesign", "= plans[choice].total_cost", "= ranking.total_cost.min()"),
    ("own-north", '!= "Glasgow"', '== "Glasgow"'),
    ("own-north", "np.inf", "1e9"),
]


def run_chapter(**parameters):
    names = {}
    for cell, *_ in CELLS:
        run(cell, names, **parameters)
    return names


def test_each_likely_mistake_fails_its_check(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = run_chapter()
    solutions = {label: cell.source for cell, label, is_solution in CELLS if is_solution}
    checks = {label: cell.source for cell, label, _ in CELLS if "check" in tags(cell)}
    assert checks.keys() == {label for label, *_ in MISTAKES}
    for label, right, wrong in MISTAKES:
        student = dict(names)
        exec(solutions[label].replace(right, wrong), student)
        with pytest.raises(AssertionError, match=r"\w+ \w+"):
            exec(checks[label], student)


@pytest.mark.parametrize(
    "parameters",
    [
        {"gamma": 0, "normal_weight": 1},
        {"existing": [], "cost_per_km": 50},
        {"gamma": 3, "normal_weight": 0.8, "max_sites": 4, "protected": ["Glasgow"]},
    ],
)
def test_the_captions_have_their_numbers_at_the_edges(parameters, tmp_path, monkeypatch):
    captions = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(book.Page, "_caption", lambda _, caption, files: captions.append(caption))
    run_chapter(**parameters)
    assert captions and not any("£nan" in caption or "£-" in caption for caption in captions)
