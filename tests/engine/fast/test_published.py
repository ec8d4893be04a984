"""Other people's results with failures: the benchmark in data/published."""

import runpy
from pathlib import Path

import pytest

import rbo_flp as rbo

benchmark = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks" / "published.py"))


def quick(case):
    return case["sites"] <= 20 or (case["customers"], case["gamma"]) in [(30, 2), (30, 3)]


CASES = [
    pytest.param(
        case,
        id="{sites}x{customers}-{gamma}".format(**case),
        marks=() if quick(case) else pytest.mark.slow,
    )
    for case in benchmark["cases"]()
]


@pytest.mark.parametrize("case", CASES)
def test_our_optimum_lies_within_the_published_bounds(case):
    answer = benchmark["solve"](case)
    assert answer["status"] == "optimal"
    digits = 5e-6  # they print six
    assert case["lower"] * (1 - digits) <= answer["total_cost"] <= case["upper"] * (1 + digits)


@pytest.mark.parametrize("gamma", [2, 3, 4])
def test_the_tree_agrees_with_screening_where_the_bounds_are_wide(gamma):
    instance = benchmark["instance_of"]({"sites": 20, "customers": 49, "share": 0.8})
    screened, tree = (
        rbo.solve(instance, gamma, model="ro", method=method, gap=0).total_cost
        for method in ("screen", "branch-cut")
    )
    assert tree == pytest.approx(screened, rel=1e-9)
