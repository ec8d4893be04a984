import io
import math
import sys
from dataclasses import replace

import pytest

import rbo_flp as rbo
from rbo_flp.output.report import report
from rbo_flp.resources import DATA
from rbo_flp.results.history import Candidate
from rbo_flp.results.summary import sweep_as_text
from rbo_flp.results.wording import share

NETWORK = rbo.Instance(
    fixed_cost=1,
    capacity=[5, math.inf, 5],
    demand=[4, 4, 1],
    penalty=9,
    cost=[[1, 2, math.inf], [2, 1, 3], [math.inf] * 3],
    facility_ids=["Süd", "東京", "C"],
)


def test_the_rules_and_the_missing_routes_are_shown():
    result = rbo.solve(NETWORK, 1, protected=["Süd"], keep_closed=["C"], max_sites=2, budget=7)
    words = " ".join(str(result).split())
    for part in ("at most 2 sites", "at most 7.00", "Kept closed C", "Protected Süd", "4 of 9"):
        assert part in words
    assert "No site reaches 'C3'" in words


@pytest.mark.parametrize("count", [0, 2, 3])
def test_a_warning_goes_once_its_advice_is_followed(count):
    depots = rbo.read_instance(DATA / "example" / "depots.xlsx", cost_per_km=1.2)
    kept = ["Glasgow", "Leeds", "Milton Keynes"][:count]
    result = rbo.solve(depots, 1, keep_open=kept)
    texts = [
        str(result),
        str(rbo.evaluate(depots, kept, 1)),
        str(result.to_dict()),
        report(result, b"", {}),
        sweep_as_text(rbo.sweep(depots, [1], keep_open=kept), depots.notes),
    ]
    assert ["add --keep-open" in text for text in texts] == [count < 3] * len(texts)


def test_an_unfinished_search_recommends_neither_nothing_nor_its_candidate():
    empty = rbo.evaluate(NETWORK, [], 1)
    candidate = Candidate(("Süd", "C"), 40.0, 90.0)
    result = replace(empty, method="branch-cut", status="time_limit", candidate=candidate)
    words = " ".join(str(result).split())
    assert "Unproven candidate Süd, C" in words and "40.00 to 90.00" in words
    assert "no advice to open nothing" in words and "optimal" not in words


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_result_prints_on_a_narrow_console(encoding, monkeypatch):
    result, console = rbo.solve(NETWORK, 1), io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", console)
    print(result, flush=True)
    shown = console.buffer.getvalue().decode(encoding)
    assert "RBO, Gamma = 1" in shown and "\\u6771\\u4eac" in shown
    assert ("Süd" in shown) == (encoding == "cp1252")


def test_a_share_is_never_rounded_to_all_or_nothing():
    shown = [share(part, 10_000) for part in (0, 1, 5_000, 9_999, 10_000)]
    assert shown == ["0.0%", "under 0.1%", "50.0%", "over 99.9%", "100.0%"]
