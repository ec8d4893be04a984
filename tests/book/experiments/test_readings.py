"""Some of the book's conclusions are typed. They must stay true of the records they rest on."""

import pytest

from rbo_flp.book.experiments import conditions, shares
from rbo_flp.book.experiments.claims import CLAIMS
from rbo_flp.book.experiments.study import recorded
from rbo_flp.book.timings import table3
from rbo_flp.book.timings.records import Record


@pytest.fixture(scope="module")
def study():
    return recorded()[0]["6x40"]


def test_more_service_is_no_rule_and_risk_favours_ro(study):
    own = study.query("percentile < 0 and ro_open + rbo_open > 0")
    more = shares.outcomes(own, "gamma").rbo
    assert more.is_monotonic_decreasing and more.max() < 0.6


def test_rbo_builds_less_and_fills_it(study):
    assert CLAIMS["ro_opens_more"].cells(study).holds.mean() > 0.95
    assert shares.by_gamma(study, CLAIMS["utilisation"]).share.min() > 0.5


def test_low_risk_is_close_and_ro_wins_at_a_low_penalty(study):
    assert shares.by_gamma(study, CLAIMS["low_risk"]).share.between(0.3, 0.7).all()
    risky = shares.outcomes(study.query("percentile >= 0 and gamma >= 4"), "percentile")
    assert risky.ro.idxmax() == 25


def test_the_wrong_model_is_expensive(study):
    assert shares.regret(study)[2].median() > 0.25


def test_ddu_saves_nothing_and_kkt_finishes_only_the_smallest_size():
    runs = Record(table3.RECORDED).table()
    assert table3.findings(runs)["ddu"].verdict == "not seen here"
    finished = table3.ddu_ratios(runs, "kkt")
    assert set(finished.index.get_level_values("size")) == {"6x40"}
    assert finished.min() > table3.LARGE_SAVING
    assert runs[runs.status == "optimal"].stamp.notna().all()  # no ratio mixes in older code


def test_the_chart_of_when_rbo_serves_more():
    gain = conditions.gains(conditions.recorded_conditions()[0]).gain
    assert gain.xs(0.6, level="capacity").abs().max() < 0.05  # scarce capacity
    assert gain.xs(0.75, level="paying").abs().max() < 0.05  # most routes pay
    ample = gain.xs(3.0, level="capacity").unstack("fixed")
    assert ample[0.01].min() < -0.1 < 0.1 < ample[0.01].max()
    switch = (ample > 0).idxmax()
    assert switch.is_monotonic_increasing and switch[0.3] > switch[0.01]
