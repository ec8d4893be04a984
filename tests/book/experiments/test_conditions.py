import math

import numpy as np
import pandas as pd
import pytest

import rbo_flp as rbo
from rbo_flp import book
from rbo_flp.book.experiments import conditions
from rbo_flp.book.experiments.conditions import draw_with, features


def test_features_count_only_the_routes_that_exist():
    data = {"fixed_cost": 6, "demand": [4, 6], "penalty": 3, "cost": [[1, np.inf], [3, 8]]}
    assert features(rbo.Instance(capacity=[5, 10], **data)) == pytest.approx((2 / 3, 1.5, 0.4))
    assert features(rbo.Instance(capacity=[5, np.inf], **data)).capacity == math.inf
    assert features(rbo.Instance(**data)).capacity == math.inf


def test_a_draw_gets_the_features_asked_for():
    for wanted in conditions.GRID:
        assert features(draw_with(5, wanted)) == pytest.approx(wanted, rel=1e-9)


def test_the_record_is_what_the_code_computes():
    fresh = conditions.run_conditions(1, workers=1, progress=False)
    kept = book.recorded("study-conditions")[0].head(len(fresh))
    pd.testing.assert_frame_equal(fresh, kept, check_dtype=False, rtol=1e-7)
