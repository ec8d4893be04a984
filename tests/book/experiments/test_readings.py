"""Some of the book's conclusions are typed. They must stay true of the records they rest on."""

import numpy as np
import pytest

import rbo_flp as rbo
from rbo_flp import book
from rbo_flp.book.experiments.claims import CLAIMS
from rbo_flp.book.experiments.conditions import features


@pytest.fixture(scope="module")
def everything():
    table = book.recorded("study")[0]
    gain = (table.rbo_served - table.ro_served).round(3)
    return table.assign(winner=np.sign(gain))


@pytest.fixture(scope="module")
def study(everything):
    return everything.query("size == '6x40'")


@pytest.fixture(scope="module")
def units():
    table = book.recorded("study-units")[0]
    return table.assign(
        regret=table.mistaken_cost / table.rbo_cost - 1,
        price=table.rbo_cost / table.ro_cost - 1,
        idle=1 - table.ro_utilisation * table.ro_open / (table.ro_open - table.ro_failed),
    )


def test_the_reading_of_the_scoreboard(everything):
    share = everything.groupby("size").apply(lambda table: book.judge_claims(table).share)
    assert (share[[key for key in CLAIMS if CLAIMS[key].theorem]] == 1).all(axis=None)
    assert (share[["utilisation", "ro_opens_more"]] > 0.95).all(axis=None)
    assert share.low_risk.between(0.5, 0.7).all()
    assert list(share.index[share.large_risk > 0.5]) == ["6x40"]
    assert (share[["serves_more", "unit_cost", "low_penalty", "high_risk"]] < 0.5).all(axis=None)


def test_the_contest_starts_close_and_risk_favours_ro(study):
    own = study.query("percentile < 0 and ro_open + rbo_open > 0")
    ro_wins = (own.winner < 0).groupby(own.gamma).mean()
    assert ro_wins.is_monotonic_increasing and 0.4 < ro_wins[0] < 0.6


def test_ro_wins_at_a_low_penalty_like_table_2s(study):
    balance = study.query("percentile >= 0").groupby("percentile").winner.mean()
    assert balance.idxmin() == 25
    paying = [features(rbo.paper_instance(seed=seed)).paying for seed in range(200)]
    assert 0.15 < np.median(paying) < 0.25


def test_the_proof_that_rbo_falls_behind_only_by_building_less(everything):
    behind = everything.query("winner < 0")
    assert len(behind) and (behind.rbo_open < behind.ro_open).all()


def test_regret_follows_idle_capacity(units):
    assert units.regret.corr(units.idle, method="spearman") > 0.7
    median = units.groupby(["scale", "size"])[["regret", "price", "idle"]].median()
    assert (median.regret[1] > median.price[1]).all()
    assert (median.regret[0.25] < 0.01).all()
    for measure in (median.regret, median.idle):
        assert measure[1][["6x40", "10x40", "20x30"]].is_monotonic_decreasing
        assert (measure[0.5] < measure[1]).all() and (measure[1] < measure[2]).all()


def test_ties_matter_more_than_the_choice_of_model(units):
    runs = book.recorded("operators")[0].query("planned == 'paper' and n_open > 0")
    cost = runs.pivot(index=["size", "seed"], columns="met", values="cost")
    extra = (cost.careless / cost.paper - 1).groupby("size").median()
    assert extra.min() > 2 * units.query("scale == 1").groupby("size").regret.median().max()


def test_the_chart_of_when_rbo_serves_more():
    grid = book.recorded("study-conditions")[0].eval("gain = rbo_served - ro_served")
    gain = grid.groupby(["paying", "capacity", "fixed"]).gain.mean()
    assert gain.xs(0.6, level="capacity").abs().max() < 0.05  # scarce capacity
    assert gain.xs(0.75, level="paying").abs().max() < 0.05  # most routes pay
    ample = gain.xs(3.0, level="capacity").unstack("fixed")
    assert ample[0.01].min() < -0.1 < 0.1 < ample[0.01].max()
    switch = (ample > 0).idxmax()
    assert switch.is_monotonic_increasing and switch[0.3] > switch[0.01]
