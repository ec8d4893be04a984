import pytest
from planner import SITES_WITH, assert_clean

import rbo_flp as rbo
from rbo_flp.read.grids.numbers import in_degrees


@pytest.mark.parametrize(
    "cell",
    ['"1,200.50"', '"1.200,50 €"', "1 200.5", "1'200.5", "EUR 1200.5", "1.2005e3", " 1200.5 "],
)
def test_number_styles(cell, folder):
    assert_clean(rbo.read_instance(folder(facilities=SITES_WITH.format(cell))))


@pytest.mark.parametrize("signs", ["'\"", "´´", "’”", "′″", "``", ("´", "´´")])
@pytest.mark.parametrize("form", ["39°30{}36{}S", "S 39º 30{} 36,0{}", "-39°30{}36{}"])
def test_minutes_and_seconds_under_any_sign(signs, form):
    assert float(in_degrees(form.format(*signs), "lat")) == -39.51
