"""The chapter on a planner's network, at its parameters' edges."""

import jupytext
import pytest
from cells import code_cells, run

from rbo_flp import book
from rbo_flp.book.publish.exercises import tags
from rbo_flp.resources import ROOT

pytestmark = pytest.mark.book

CELLS = code_cells(jupytext.read(ROOT / "notebooks/own_network.py"))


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
    names = {}
    for cell in CELLS:
        if "blank" not in tags(cell):
            run(cell, names, **parameters)
    assert captions and not any("£nan" in caption or "£-" in caption for caption in captions)
