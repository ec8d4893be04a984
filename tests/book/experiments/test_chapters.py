"""The chapters on results, run on networks that look nothing like the paper's."""

import re

import jupytext
import numpy as np
import pytest
from cells import run

import rbo_flp as rbo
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


def prose(chapter, network, monkeypatch):
    said, names = [], {}
    monkeypatch.setattr(page, "say", said.append)
    monkeypatch.setattr(page, "display", lambda *_, **__: None)
    monkeypatch.setattr(case, "read_instance", lambda _: network)
    monkeypatch.setattr(case, "first_seed_with_pattern", lambda: 27)  # slow, and tested elsewhere
    for cell in jupytext.read(ROOT / "notebooks" / f"{chapter}.py").cells:
        if "## Exercises" in cell.source:
            break
        if cell.cell_type == "code":
            run(cell, names, instance="mine")
    return "\n".join(said)


@pytest.mark.parametrize("network", NETWORKS)
@pytest.mark.parametrize("chapter", ["index", "data", "risk", "capacity", "penalty"])
def test_the_prose_survives(chapter, network, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = prose(chapter, NETWORKS[network], monkeypatch)
    assert "your network mine" in text
    assert not re.findall(r"\b(?:nan|inf)\b|\s-0\b", text)
    if chapter in ("data", "capacity", "penalty"):  # their arguments assume every route
        assert ("missing_routes" in text) == (network == "missing routes")
