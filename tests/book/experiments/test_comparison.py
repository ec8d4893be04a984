import numpy as np
import pytest

import rbo_flp as rbo
from rbo_flp.book.experiments.comparison import at_percentile, compare


def test_a_time_limit_keeps_the_mistaken_cost():
    instance = rbo.paper_instance(seed=0)
    row = compare(instance, [2], time_limit=60).iloc[0]
    design = rbo.solve(instance, 2, model="ro").open
    assert row.mistaken_cost == pytest.approx(rbo.evaluate(instance, design, 2).total_cost)
    assert row.mistaken_cost > row.rbo_cost


def test_percentiles_are_over_the_routes_that_exist():
    instance = rbo.Instance(fixed_cost=1, demand=1, penalty=1, cost=[[1, np.inf], [3, 8]])
    assert [at_percentile(instance, p).penalty[0] for p in (0, 50, 100)] == [1, 3, 8]
