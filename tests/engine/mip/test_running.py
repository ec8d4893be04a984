import os
import subprocess
import sys
import threading
from functools import partial

import pytest

import rbo_flp as rbo
from rbo_flp.book.toys import three_sites
from rbo_flp.ccg import build_master
from rbo_flp.engine.mip import running as mip
from rbo_flp.engine.mip import solvers
from rbo_flp.engine.search.clock import Clock
from rbo_flp.problem.errors import Stop


def test_a_build_is_given_up_when_time_is_over(capfd):
    built, before = [], set(threading.enumerate())

    def build():
        built.append(build_master(rbo.paper_instance(100, 300), [()] * 20, formulation="kkt"))

    with pytest.raises(Stop):
        mip.stoppable(Clock(0.2), build)
    for worker in set(threading.enumerate()) - before:
        worker.join()
    assert not built
    assert capfd.readouterr() == ("", "")


def test_an_error_in_a_build_reaches_the_caller():
    with pytest.raises(rbo.InputError, match="no known site"):
        mip.stoppable(Clock(), build_master, three_sites(), [["Z"]])


@pytest.mark.parametrize("solver", ["scip", "gurobi"])
def test_other_solvers(solver):
    pytest.importorskip(mip.PACKAGES[solver])
    result = rbo.solve(three_sites(), 1, solver=solver, formulation="kkt", time_limit=60)
    assert result.total_cost == pytest.approx(rbo.solve(three_sites(), 1).total_cost)


def test_a_solver_that_only_pyomo_knows(monkeypatch):
    monkeypatch.setitem(mip.DIRECT, "highs", partial(solvers.through_pyomo, "highs"))
    result = rbo.solve(three_sites(), 1, method="ccg", time_limit=60)
    assert result.total_cost == pytest.approx(rbo.solve(three_sites(), 1).total_cost)


def test_a_solvers_own_error_is_explained(monkeypatch):
    def refuse(*_):
        raise OSError("Model too large for size-limited license")

    monkeypatch.setitem(mip.DIRECT, "highs", refuse)
    with pytest.raises(rbo.SolveError, match=r"master MIP, which has \d+ variables.*size-limited"):
        rbo.solve(three_sites(), 1, method="ccg")


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_forked_pool_after_a_solve_in_the_parent():
    code = """
import multiprocessing, rbo_flp as rbo
def cost(seed):
    return rbo.solve(rbo.paper_instance(4, 10, seed), 1, method="ccg").total_cost
first = cost(0)
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert pool.map_async(cost, [0]).get(60) == [first]
"""
    subprocess.run([sys.executable, "-c", code], check=True)
