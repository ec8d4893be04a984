"""Every method against optima that were found elsewhere."""

import pytest
from known import EXPECTED, ORLIB, ORLIB_OPTIMA, case

import rbo_flp as rbo


def check(key, **options):
    name, model, gamma = key
    result = rbo.solve(case(name), gamma, model=model, gap=0, progress=False, **options)
    assert result.status == "optimal"
    assert result.total_cost == pytest.approx(EXPECTED[key], rel=1e-9, abs=1e-4)
    assert result.lower_bound == result.total_cost


def keys(fast, wanted=lambda *key: True):
    return [
        pytest.param(key, id="-".join(map(str, key)), marks=() if fast(*key) else pytest.mark.slow)
        for key in EXPECTED
        if wanted(*key)
    ]


@pytest.mark.parametrize("method", ["screen", "branch-cut"])
@pytest.mark.parametrize("key", keys(lambda *key: True))
def test_fast_methods(key, method):
    check(key, method=method)


@pytest.mark.parametrize("method", ["ccg", "ccg-ddu"])
@pytest.mark.parametrize(
    "key",
    keys(
        fast=lambda name, model, gamma: gamma < (2 if name == "us-6x40" else 3),
        wanted=lambda name, *_: name not in ("us-10x40", "us-20x30"),
    ),
)
def test_compact(key, method):
    check(key, method=method)


@pytest.mark.parametrize(
    "key",
    keys(
        fast=lambda name, model, gamma: name in ("ties", "zeros", "exact-fit") and gamma == 1,
        wanted=lambda name, _, gamma: gamma == 1 and name not in ("us-10x40", "us-20x30"),
    ),
)
def test_kkt(key):
    check(key, method="ccg-ddu", formulation="kkt")


@pytest.mark.parametrize("model", ["ro", "rbo"])
def test_scip(model):
    check(("uneven", model, 1), method="ccg-ddu", solver="scip")


@pytest.mark.skipif(not ORLIB, reason="RBO_FLP_ORLIB does not name the OR-Library folder")
@pytest.mark.parametrize("method", ["auto", "ccg-ddu"])
@pytest.mark.parametrize("name", [n for n in ORLIB_OPTIMA if (ORLIB / f"{n}.txt").exists()])
def test_or_library(name, method):
    instance = rbo.read_instance(ORLIB / f"{name}.txt", penalty=10_000)
    result = rbo.solve(instance, 0, method=method, gap=0, progress=False)
    assert result.total_cost == pytest.approx(ORLIB_OPTIMA[name], abs=0.01)
