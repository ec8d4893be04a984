"""The chapters on results, at the edges of their parameters."""

import re

import jupytext
import numpy as np
import pytest
from cells import run

import rbo_flp as rbo
from rbo_flp import book
from rbo_flp.book.experiments import case
from rbo_flp.book.prose import page
from rbo_flp.resources import ROOT

pytestmark = [pytest.mark.book, pytest.mark.filterwarnings("error::RuntimeWarning")]
INF = np.inf
SMALL = {"fixed_cost": 4, "demand": [5, 5, 8, 2], "penalty": 6}
FULL = [[1, 4, 8], [3, 1, 4], [9, 4, 1], [7, 9, 8]]
SPARSE = [[1, 9, INF], [9, INF, INF], [INF, 4, 1], [INF, INF, INF]]
NETWORKS = {
    "missing routes": rbo.Instance(**SMALL, capacity=[5, 8, INF], cost=SPARSE),
    "no limits": rbo.Instance(**SMALL, cost=FULL),
    "nothing at stake": rbo.Instance(**SMALL | {"penalty": 0}, capacity=9, cost=np.zeros((4, 1))),
}
EDGES = {
    "one of each": {"facilities": 1, "customers": 1},
    "nothing opens": {"penalty": 0, "gammas": [6], "gamma": 6, "percentiles": [0]},
    "everything pays": {"penalty": 1e4, "gammas": [0], "gamma": 0, "percentiles": [100]},
}


@pytest.fixture
def prose(tmp_path, monkeypatch):
    """Run a chapter up to its exercises, and return the text that it computes."""

    def run_chapter(chapter, until="## Exercises", **parameters):
        shown, names = [], {}
        monkeypatch.setattr(page, "display", lambda item, **_: shown.append(item))
        for cell in jupytext.read(ROOT / "notebooks" / f"{chapter}.py").cells:
            if until in cell.source:
                break
            if cell.cell_type == "code":
                run(cell, names, **parameters)
        text = "\n".join(i["text/plain"] if isinstance(i, dict) else i.data for i in shown)
        assert not re.findall(r"\b(?:nan|inf)\b|\s-0\b|\b1 (?:sites|cases|draws)", text)
        return text

    monkeypatch.chdir(tmp_path)
    return run_chapter


@pytest.mark.parametrize("network", NETWORKS)
@pytest.mark.parametrize("chapter", ["index", "data", "risk", "capacity", "penalty"])
def test_a_network_unlike_the_papers(prose, chapter, network, monkeypatch):
    monkeypatch.setattr(case, "read_instance", lambda _: NETWORKS[network])
    until = "## How the seed" if chapter == "data" else "## Exercises"  # slow, and tested below
    assert "your network mine" in prose(chapter, until, instance="mine")


@pytest.mark.parametrize("edge", EDGES)
@pytest.mark.parametrize("chapter", ["index", "risk", "capacity", "penalty"])
def test_a_draw_at_an_edge(prose, chapter, edge):
    assert "This page solves the draw" in prose(chapter, **EDGES[edge])


def test_a_study_of_one_draw_says_so(prose):
    assert "fewer draws than the book" in prose("study", draws=1, variant_draws=1, workers=1)


def test_a_penalty_that_is_not_used_is_not_announced(prose):
    text = prose("penalty", penalty=100, gammas=[1])
    assert "ρ = 100" not in text and "take the place of the parameter" in text
    assert "ρ = 100" in prose("risk", penalty=100, gammas=[1])


def test_the_default_seed_follows_the_stated_rule(prose):
    assert f"That is seed {book.SEED}," in prose("data")
