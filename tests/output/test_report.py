from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest

import rbo_flp as rbo
from rbo_flp.output import comparison
from rbo_flp.output.report import report_files
from rbo_flp.results.history import Candidate
from rbo_flp.solver import Solver

IDS = ["<i>North</i>", '" title="South', "R&amp;D $x$"]
NETWORK = rbo.Instance(
    fixed_cost=1,
    capacity=3,
    demand=[4, 4],
    penalty=9,
    cost=[[1, 2, 3], [2, 1, 3]],
    facility_ids=IDS,
    customer_ids=["<u>one", "two"],
    notes=["Warning: <em>a note</em>"],
)
# By hand: A alone costs 5 + 4 + 8 = 17, or 5 + 72 = 77 without it.
# A and B cost 11 + 8 = 19, or 11 + 12 = 23 without one of them.
PAIR = rbo.Instance(
    fixed_cost=[5, 6], demand=[4, 4], penalty=9, cost=[[1, 2], [2, 1]], facility_ids=["A", "B"]
)


class Report(HTMLParser):
    def __init__(self, result, ranking=None):
        super().__init__()
        self.tags, self.attributes, self.text = [], {}, ""
        self.feed(report_files(result, ranking)["result-report.html"].decode())
        self.text = " ".join(self.text.split())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes.update(attributes)
        self.text += " " * (tag in ("td", "th", "p"))

    def handle_data(self, data):
        self.text += data


def nearest(instance, working):
    flows = np.zeros(instance.cost.shape)
    if working.any():
        best = np.where(working, instance.cost, np.inf).argmin(axis=1)
        flows[np.arange(len(best)), best] = instance.demand
    return flows


def test_the_report_leads_with_the_decision_and_ends_with_the_proof():
    page = Report(rbo.solve(PAIR, 1))
    in_order = [
        "Open A and B.",
        "this plan costs 19. That is 2 (11.8%) more than the cheapest plan, which",
        "adds 4 and leaves 100% of demand served",
        "The worst for the cheapest plan, the loss of A, adds 60 and leaves 0% of demand served",
        "Cost in that year 23 77",
        "B 4 100% 4 no limit 6",
        "It is proven",
        "Γ = 1",
    ]
    places = [page.text.index(part) for part in in_order]
    assert places == sorted(places) and page.text.index("Γ") > page.text.index("It is proven")
    assert page.tags.count("img") == 2


def test_the_report_stands_alone_and_keeps_text_as_text():
    events = {"<s>flood": IDS[:1], "fire": IDS[1:]}
    result = rbo.solve(NETWORK, 2, keep_open=IDS, max_sites=3, events=events)
    page = Report(result, rbo.rank_protection(result))
    assert not {*page.tags} & {"i", "u", "s", "em", "script", "link"}
    assert not page.attributes.keys() & {"title", "href"}
    assert page.attributes["src"].startswith("data:image/png")
    for part in [*IDS, *events, "<u>one", "at most 3 sites", "Which site to protect"]:
        assert part in page.text
    assert page.text.index(NETWORK.notes[0]) < page.text.index("normal year")


def test_the_cheapest_plan_has_the_same_rules_operator_and_events():
    ruled = comparison.compare(rbo.solve(PAIR, 1, keep_open=["B"], normal_weight=0.5))
    assert (ruled.cheapest.open, ruled.premium, ruled.cheapest_worst.total_cost) == (("B",), 1, 78)

    both = rbo.evaluate(PAIR, ["A", "B"], 1, events={"flood": ["B"]})
    assert comparison.compare(both).cheapest_worst.total_cost == 17  # A is in no event

    idle = rbo.evaluate(PAIR, ["A"], 1, operator=lambda *_: np.zeros((2, 2)))
    assert comparison.compare(idle).cheapest.open == ()


def test_the_report_claims_no_more_than_was_proven():
    assert "need not be the worst" in Report(rbo.evaluate(PAIR, ["A", "B"], fail=["A"])).text
    stopped = replace(
        rbo.solve(PAIR, 1),
        status="time_limit",
        lower_bound=10.0,
        candidate=Candidate(("B",), 20.0, 70.0),
    )
    text = Report(stopped).text
    assert "not proven to be the best" in text and "is unproven" in text
    assert "20.00 to 70.00" in text and "It is proven" not in text


def test_an_unproven_plan_is_never_called_the_cheapest(monkeypatch):
    result, solve, limits = rbo.solve(PAIR, 1), Solver.solve, []

    def out_of_time(solver, question, options):
        limits.append(options.time_limit)
        return replace(solve(solver, question, options), status="time_limit", lower_bound=12.0)

    monkeypatch.setattr(Solver, "solve", out_of_time)
    text = Report(result).text
    assert "did not finish" in text and "at most 7 more than any allowed plan" in text
    assert text.count("cheapest plan") == text.count("cheapest plan found") + 1  # "the search for"
    assert 0 < limits[0] <= comparison.USUAL_SECONDS


@pytest.mark.parametrize(
    ("error", "said"),
    [
        (KeyboardInterrupt, "no comparison with the cheapest plan. The work was interr"),
        (rbo.SolveError, "no comparison with the cheapest plan. The time limit of 30 s"),
    ],
)
def test_a_comparison_that_fails_does_not_lose_the_result(error, said, monkeypatch):
    def fail(*_):
        raise error

    result = rbo.solve(PAIR, 1)
    monkeypatch.setattr(Solver, "solve", fail)
    assert said in Report(result).text


def test_a_loaded_result_says_that_its_function_is_missing(tmp_path):
    rbo.save_result(rbo.solve(PAIR, 1, operator=nearest), tmp_path)
    assert "more than the cheapest plan" in (tmp_path / "result-report.html").read_text("utf-8")
    text = Report(rbo.load_result(tmp_path)).text
    assert "this plan costs 19." in text
    assert "no comparison" in text and "function nearest, which its file does not hold" in text


def test_a_function_that_fails_on_other_sites_does_not_lose_the_result():
    def needs_both(instance, working):
        return nearest(instance, working) * (1 / int(working.all()))

    text = Report(rbo.evaluate(PAIR, ["A", "B"], 0, operator=needs_both)).text
    assert "no comparison" in text and "ZeroDivisionError" in text


def test_saving_hands_its_time_limit_to_the_comparison(tmp_path, monkeypatch):
    result, solve, limits = rbo.solve(PAIR, 1), Solver.solve, []

    def timed(solver, question, options):
        limits.append(options.time_limit)
        return solve(solver, question, options)

    monkeypatch.setattr(Solver, "solve", timed)
    rbo.save_result(result, tmp_path, time_limit=2)
    assert len(limits) == 1 and limits[0] <= 2
    with pytest.raises(rbo.InputError, match="time_limit"):
        rbo.save_result(result, tmp_path, time_limit=-1)


def test_a_guarantee_is_never_rounded_up():
    result = rbo.evaluate(PAIR.replace(capacity=3.98), ["A", "B"], 1)  # 49.75%
    assert "guarantees to serve 49% of demand" in Report(result).text


def test_an_empty_design_gets_its_reason():
    text = Report(rbo.solve(PAIR, 2)).text
    assert "Open no site" in text and "Why nothing opens" in text and "55 more" in text


def test_names_stand_for_ids():
    named = PAIR.replace(facility_names=["Leeds", "York"], customer_names=["Hull", "Hull"])
    text = Report(rbo.evaluate(named, ["A"], 1)).text
    assert "the loss of Leeds," in text and "Leeds (A)" in text and "Hull (C2)" in text
