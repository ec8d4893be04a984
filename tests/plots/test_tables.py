"""The pictures of a sweep's table, and of a trade-off's."""

import matplotlib.pyplot as plt
import pytest

import rbo_flp as rbo
from rbo_flp import plots

PAIR = rbo.Instance(fixed_cost=[5, 6], demand=[4, 4], penalty=9, cost=[[1, 2], [2, 1]])


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def drawn(ax):
    return {line.get_label(): line.get_xydata().tolist() for line in ax.lines}


def test_a_tradeoff_marks_what_is_unproven():
    table = rbo.tradeoff(PAIR, 1)
    ax = plots.plot_tradeoff(table)
    assert [[17, 77], [19, 23]] in drawn(ax).values() and "not proven" not in drawn(ax)
    assert [text.get_text() for text in ax.texts] == ["1 site", "2 sites"] and not ax.get_title()

    table.loc[1, "status"], table.attrs["proven"] = "time_limit", False
    ax = plots.plot_tradeoff(table)
    assert drawn(ax)["not proven"] == [[19, 23]] and "may be missing" in ax.get_title()


@pytest.mark.parametrize(("weight", "cost"), [(0, 23), (0.5, 21)])
def test_a_sweep_shows_what_was_minimised_and_the_normal_year(weight, cost):
    ax = plots.plot_gammas(rbo.sweep(PAIR, [0, 1], models="rbo", normal_weight=weight))
    assert drawn(ax)["RBO"] == [[0, 17], [1, cost]] and [[0, 17], [1, 19]] in drawn(ax).values()
