"""The chapter on Table 3, today's and each release's, however many runs a record had to stop."""

import re
import shutil

import jupytext
import pytest
from cells import code_cells, run, tags

from rbo_flp.book.prose import page
from rbo_flp.book.timings import records, table3
from rbo_flp.resources import ROOT

pytestmark = pytest.mark.slow
CHAPTERS = ["notebooks", "tests/legacy/release_1/chapters", "tests/legacy/release_2/chapters"]
SECONDS = {"screen": 0.01, "compact": 1, "kkt": 10}  # at Γ = 1


def stand_in(size, gamma, method, formulation, repeat, time_limit):
    seconds = SECONDS[formulation] * gamma
    done = seconds <= time_limit
    return {
        "status": "optimal" if done else "time_limit",
        "seconds": min(seconds, time_limit),
        "gap": 0.0 if done else 1.0,
        "lower_bound": 0.0,
        "total_cost": 1e9,
        **dict.fromkeys(["iterations", "pivots"], 3),
        **dict.fromkeys(["master_seconds", "subproblem_seconds"], min(seconds, time_limit) / 2),
    }


@pytest.mark.parametrize("limit", [0.001, 3, 10, 100], ids=["none", "no kkt", "few", "all"])
@pytest.mark.parametrize("folder", CHAPTERS)
def test_it_reads_any_record(folder, limit, tmp_path, monkeypatch):
    shutil.copytree(records.FOLDER, tmp_path / "recorded")
    monkeypatch.setattr(records, "FOLDER", tmp_path / "recorded")
    monkeypatch.setattr(table3, "RECORDED", tmp_path / "recorded" / "table3.jsonl")
    with monkeypatch.context() as patch:
        patch.setattr(table3, "run", stand_in)
        table3.measure(table3.RECORDED, limit)

    shown, names = [], {}
    monkeypatch.setattr(page, "display", lambda item, **_: shown.append(getattr(item, "data", "")))
    monkeypatch.chdir(tmp_path)
    for cell in code_cells(jupytext.read(ROOT / folder / "table3.py")):
        if "blank" not in tags(cell):
            run(cell, names, live_draws=2)
    text = "\n".join(shown)
    assert "Recorded" in text and not re.findall(r".*(?:\bnan\b|\\xa0).*", text)
