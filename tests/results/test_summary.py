import io
import math
import sys
from dataclasses import replace

import planner
import pytest

import rbo_flp as rbo
from rbo_flp.output.report import report_files
from rbo_flp.results.history import Candidate
from rbo_flp.results.summary import ranking_as_text, sweep_as_text, tradeoff_as_text
from rbo_flp.results.wording import printable, share

NETWORK = rbo.Instance(
    fixed_cost=1,
    capacity=[5, math.inf, 5],
    demand=[4, 4, 1],
    penalty=9,
    cost=[[1, 2, math.inf], [2, 1, 3], [math.inf] * 3],
    facility_ids=["Süd", "東京", "C"],
)


PAIR = rbo.Instance(
    fixed_cost=[5, 6], demand=[4, 4], penalty=9, cost=[[1, 2], [2, 1]], facility_ids=["A", "B"]
)


def words(result):
    return " ".join(str(result).split())


def test_the_rules_and_the_missing_routes_are_shown():
    result = rbo.solve(NETWORK, 1, protected=["Süd"], keep_closed=["C"], max_sites=2, budget=7)
    text = words(result)
    for part in ("at most 2 sites", "at most 7.00", "Kept closed C", "Protected Süd", "4 of 9"):
        assert part in text
    assert "No site reaches 'C3'" in text


@pytest.mark.parametrize("kept", [[], ["A", "B"]])
def test_a_warning_comes_first_and_goes_once_its_advice_is_followed(kept, tmp_path):
    files = {
        "facilities": "id,fixed_cost,capacity,status|A,5,9,existing|B,6,9,existing|C,7,9,candidate",
        "customers": "id,demand,penalty|X,4,9|Y,4,9",
        "costs": "customer,A,B,C|X,1,2,3|Y,2,1,3",
    }
    depots = rbo.read_instance(planner.write(tmp_path, files))
    result = rbo.solve(depots, 1, keep_open=kept)
    texts = [
        str(result),
        str(rbo.evaluate(depots, kept, 1)),
        sweep_as_text(rbo.sweep(depots, [1], keep_open=kept), depots.notes),
        tradeoff_as_text(rbo.tradeoff(depots, 1, keep_open=kept), depots.notes),
    ]
    assert [text.startswith("Warning: ") for text in texts] == [not kept] * len(texts)
    page = report_files(result)["result-report.html"].decode()
    for text in (*texts, page, result._repr_html_(), str(result.to_dict())):
        assert text.count("Warning: ") == (not kept)


def test_the_normal_year_the_objective_the_operator_and_the_events_are_shown():
    plain = words(rbo.solve(PAIR, 1))
    assert "Normal-year cost 19.00" in plain
    assert not any(label in plain for label in ("Objective", "Operator", "Events"))

    operator, events = rbo.Operator(priority=[2, 1]), {"flood": ["A"], "fire": ["B"]}
    text = words(rbo.solve(PAIR, 1, operator=operator, events=events, normal_weight=0.25))
    assert "Objective 22.00 (0.25 × normal + 0.75 × total cost) Lower bound 22.00" in text
    assert str(operator) in text and "RBO" not in text
    assert "Events flood Worst disruption A" in text or "Events fire Worst disruption B" in text


@pytest.mark.parametrize("asked", [{"normal_weight": 0.1}, {"events": {"flood": ["A", "B"]}}])
def test_advice_counts_on_one_survivor_only_where_that_holds(asked):
    assert "it takes 3 sites" in words(rbo.solve(PAIR, 2))
    text = words(rbo.solve(PAIR.replace(fixed_cost=20), 2, **asked))
    assert "Why nothing opens" in text and "cover its fixed costs, at least 20.00" in text
    assert "it takes" not in text and "no penalty, however high" not in text


def test_a_sweep_shows_the_premium_beside_the_extra_worst_case():
    head, _, row, *_ = sweep_as_text(rbo.sweep(PAIR, [0, 1], models="rbo"), []).splitlines()
    assert head.split()[2:8] == ["Total", "cost", "Extra", "Normal", "year", "Premium"]
    assert row.split()[2:6] == ["23.00", "6.00", "19.00", "2.00"]


def test_names_stand_beside_the_ids_that_a_user_must_type():
    named = PAIR.replace(facility_names=["Leeds", "York"])
    result = rbo.solve(named, 1)
    texts = [
        str(result),
        str(rbo.solve(named.replace(penalty=1), 1)),  # the break-even penalty's design
        sweep_as_text(rbo.sweep(named, [1]), [], named),
        tradeoff_as_text(rbo.tradeoff(named, 1), [], named),
        ranking_as_text(rbo.rank_protection(rbo.evaluate(named, ["A"], 1)), named),
    ]
    assert all("Leeds (A)" in " ".join(text.split()) for text in texts)


def test_spaces_stay_and_control_characters_are_spelt_out():
    assert printable("St\xa0Ives\u3000\x1b[2J\n") == "St\xa0Ives\u3000\\x1b[2J\\n"


def test_a_tradeoff_says_what_is_unproven():
    table = rbo.tradeoff(PAIR, 1)
    text = tradeoff_as_text(table, ["Warning: mind"])
    assert (
        text.startswith("Warning: mind\nRBO, Γ = 1")
        and "proven" not in text
        and "missing" not in text
    )
    assert text.splitlines()[4].split()[:4] == ["19.00", "2.00", "23.00", "54.00"]

    table.loc[1, ["status", "gap"]], table.attrs["proven"] = ("time_limit", 0.1), False
    text = tradeoff_as_text(table, [])
    assert "10.00% time_limit" in text and "designs may be missing" in text


def test_an_unfinished_search_recommends_neither_nothing_nor_its_candidate():
    empty = rbo.evaluate(NETWORK, [], 1)
    candidate = Candidate(("Süd", "C"), 40.0, 90.0)
    result = replace(empty, method="branch-cut", status="time_limit", candidate=candidate)
    text = words(result)
    assert "Unproven candidate Süd, C" in text and "40.00 to 90.00" in text
    assert "no advice to open nothing" in text and "optimal" not in text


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
