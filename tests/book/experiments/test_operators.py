import numpy as np
import pytest

import rbo_flp as rbo
from rbo_flp import book


def test_the_fair_operator_shares_the_shortage_and_ships_cheaply():
    instance = rbo.Instance(
        fixed_cost=1, capacity=[2, 4, 9], demand=[4, 8], penalty=0, cost=[[1, 5, 0], [5, 1, 0]]
    )
    fair = book.four_operators(instance)["fair"]
    assert fair(instance, np.array([True, True, False])).tolist() == [[2, 0, 0], [0, 4, 0]]
    assert fair(instance, np.ones(3, bool)).sum(axis=1).tolist() == [4, 8]


@pytest.mark.parametrize("seed", [0, 7, 199])
def test_the_record_is_what_todays_code_finds(seed):
    draw = rbo.paper_instance(6, 40, seed)
    today = book.cross_operators(draw, 2, book.four_operators(draw))
    runs = book.recorded("operators")[0]
    recorded = runs[(runs["size"] == "6x40") & (runs.seed == seed)]
    assert list(recorded.cost) == pytest.approx(list(today.cost))


def test_no_recorded_design_beats_the_one_planned_for_its_operator():
    runs = book.recorded("operators")[0]
    least = runs.groupby(["size", "seed", "met"]).cost.transform("min")
    right = runs.planned == runs.met
    assert list(runs.cost[right]) == pytest.approx(list(least[right]))
