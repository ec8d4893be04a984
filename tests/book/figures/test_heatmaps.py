import pandas as pd

from rbo_flp.book.figures.heatmaps import colour_reach


def test_one_extreme_cell_does_not_set_the_colours():
    assert colour_reach(pd.DataFrame([[0, 10, -10], [0, 20, -20_000]])) < 100
    assert colour_reach(pd.DataFrame([[0, 10, -12]])) == 12
    assert colour_reach(pd.DataFrame([[0, float("nan")]])) == 1
