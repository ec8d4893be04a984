"""When kernels are compiled, and that no answer depends on it."""

import json
import os
import subprocess
import sys
import textwrap

import numpy as np
import pytest

import rbo_flp as rbo
from rbo_flp.engine.second_stage import compiled, failures, paths, watch
from rbo_flp.engine.second_stage.adversary import Adversary
from rbo_flp.engine.second_stage.recourse import Recourse

PRELUDE = """
import os, signal, sys, time
import numpy as np
from rbo_flp.engine.search.clock import Clock
from rbo_flp.engine.second_stage import compiled
from rbo_flp.engine.second_stage.compiled import Kernel, ask
from rbo_flp.engine.second_stage.watch import Watch

def _count(tally, polls, meter):
    for _ in range(polls):
        tally[0] += 1
        ask(meter.poll)
    return 2 * tally[0]

def _unused(x):
    return x

watch, tally = Watch(), np.zeros(1)
count, unused = Kernel(_count, tally, 0, watch.meter), Kernel(_unused, 0.0)
"""
HURRIED = "compiled.BEFORE_LOADING = compiled.BEFORE_COMPILING = 0\n"
ANSWER = "print(count(tally, 21, watch.meter), watch.polls)\n"


def run(folder, script=HURRIED + ANSWER, **environment):
    """What the script says on standard error. It must print the answer."""
    if not (folder / "kernel.py").exists():
        (folder / "kernel.py").write_text(PRELUDE)
    inherited = {key: value for key, value in os.environ.items() if "NUMBA" not in key}
    start = f"import sys; sys.path.insert(0, {json.dumps(str(folder))})\nfrom kernel import *\n"
    done = subprocess.run(
        [sys.executable, "-c", start + textwrap.dedent(script)],
        env=inherited | environment,
        capture_output=True,
        text=True,
    )
    assert (done.stdout, done.returncode) == ("42.0 21\n", 0), done.stderr
    return done.stderr


def cache_files(folder):
    return sorted(folder.glob("__pycache__/*.nb?"))


def test_a_small_solve_does_not_even_load_numba(tmp_path):
    solve = "import rbo_flp as rbo; rbo.solve(rbo.paper_instance(4, 10), 1)\n"
    assert run(tmp_path, solve + ANSWER + "assert 'numba' not in sys.modules") == ""


def test_many_small_calls_end_up_compiled_and_later_runs_load_that(tmp_path):
    script = """
        compiled.BEFORE_LOADING, compiled.BEFORE_COMPILING = 0.01, 1e-4
        while count._compiled is None:
            count(tally, 0, watch.meter)
        print(count(tally, 21, watch.meter), watch.polls)
    """
    assert run(tmp_path, script).count("compiling") == 1
    assert [file.name[:13] for file in cache_files(tmp_path)] == ["kernel._count"] * 2
    assert run(tmp_path, script.replace("1e-4", "1e9")) == ""


def test_one_long_call_is_undone_and_compiled_off_the_clock(tmp_path):
    script = """
        compiled.BEFORE_LOADING, compiled.BEFORE_COMPILING = 0.01, 2e-5
        def busy():
            until = time.thread_time() + 0.02 * (count._compiled is None)
            while time.thread_time() < until:
                pass
            return False
        watch.overdue, clock, start = busy, Clock(1e3), time.perf_counter()
        print(count(tally, 21, watch.meter), watch.polls)
        elapsed, wall = clock.elapsed, time.perf_counter() - start
        assert 0.02 < elapsed <= wall - compiled.compiling.seconds + 0.01 < wall
        assert 0.02 < clock.limit - 1e3 <= elapsed
    """
    assert "compiling" in run(tmp_path, script)


def test_once_one_kernel_had_to_be_compiled_the_next_does_not_dawdle(tmp_path):
    script = """
        compiled.BEFORE_LOADING, compiled.BEFORE_COMPILING = 0, 1
        count.prepare()
        assert unused._compiled is None and unused(1.0) == 1 and unused._compiled
        print(count(tally, 21, watch.meter), watch.polls)
    """
    run(tmp_path, script)


def test_ctrl_c_ends_the_compiling_and_not_the_call(tmp_path):
    script = """
        from rbo_flp.engine.second_stage import machine_code
        machine_code._announce = lambda: signal.raise_signal(signal.SIGINT)
        compiled.BEFORE_LOADING = compiled.BEFORE_COMPILING = 0
        with (clock := Clock()).catching_ctrl_c():
            print(count(tally, 21, watch.meter), watch.polls)
        assert clock.interrupted and count._compiled is None
        machine_code._announce = lambda: None
        assert count(tally, 0, watch.meter) == 42 and count._compiled.signatures
    """
    run(tmp_path, script)


def test_a_damaged_cache_is_mended(tmp_path):
    run(tmp_path)
    for file in cache_files(tmp_path):
        file.write_bytes(b"")
        assert "compiling" in run(tmp_path)
    assert run(tmp_path) == ""


@pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on a file's size")
def test_a_cache_that_cannot_be_saved(tmp_path):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))\n"
    assert run(tmp_path, full + HURRIED + ANSWER).count("compiling") == 1
    assert not cache_files(tmp_path)


def test_a_read_only_install_works(tmp_path):
    """A file in the folder's place keeps even root from writing there."""
    blocked = tmp_path / "__pycache__"
    blocked.touch()
    assert "compiling" in run(tmp_path, XDG_CACHE_HOME=str(blocked), HOME=str(blocked))
    at_home = {"XDG_CACHE_HOME": str(tmp_path / "home"), "HOME": str(tmp_path / "home")}
    assert "compiling" in run(tmp_path, **at_home)
    assert run(tmp_path, **at_home) == ""


def test_with_numba_switched_off_the_time_limit_runs(tmp_path):
    script = "count.prepare()\nclock = Clock(5)\n" + ANSWER + "assert abs(clock.limit - 5) < 1e-9"
    assert run(tmp_path, script, NUMBA_DISABLE_JIT="1") == ""


def everything_about(instance, monkeypatch, **options):
    """A result's numbers, and all the work that the meters counted."""
    watches, made = [], watch.Watch.__init__
    with monkeypatch.context() as patch:
        patch.setattr(watch.Watch, "__init__", lambda w, *a: watches.append(w) or made(w, *a))
        result = rbo.solve(instance, 2, progress=False, **options)
    bounds = result.history[["lower_bound", "upper_bound"]].to_dict()
    work = [(each.polls, int(each.meter.work[0])) for each in watches]
    if options["method"] == "branch-cut":  # its second thread is cut off wherever it has got to
        work = work[:1]
    facts = result.open, result.disrupted, result.total_cost, type(result.total_cost)
    return facts, result.flows.to_dict(), bounds, work


@pytest.mark.parametrize("model", ["ro", "rbo"])
@pytest.mark.parametrize(("method", "sites"), [("screen", 8), ("branch-cut", 5)])
def test_python_and_machine_code_agree_to_the_last_bit(method, sites, model, monkeypatch):
    draw = rbo.paper_instance(sites, 10, seed=3, capacity_factor=2.0)
    missing = np.random.default_rng(0).random(draw.cost.shape) < 0.2 * (model == "rbo")
    instance = draw.replace(cost=np.where(missing, np.inf, draw.cost), penalty=25)
    compiled.compile_all()
    fast = everything_about(instance, monkeypatch, method=method, model=model)
    for kernel in compiled._kernels:
        monkeypatch.setattr(kernel, "_compiled", kernel._as_python)
    assert everything_about(instance, monkeypatch, method=method, model=model) == fast
    assert fast[0][0], "some site must open, or little was compared"


def test_a_real_call_that_is_undone_polls_as_often(monkeypatch):
    instance = rbo.paper_instance(8, 30, seed=1).replace(penalty=40)

    def evaluate():
        """With a meter that is about to poll."""
        recourse, design = Recourse(instance, "rbo"), np.ones(8, bool)
        recourse(design)
        recourse.watch.meter.work[0] = paths.POLL_EVERY - 3000
        worst = Adversary(recourse, 3, ~design).worst_case(design)
        return worst.cost, worst.amount.tolist(), recourse.watch.polls, recourse.watch.meter.work[0]

    compiled.compile_all()
    fast = evaluate()
    for kernel in compiled._kernels:
        monkeypatch.setattr(kernel, "_spent", 0.0)
    fresh = {"_compiled": None, "_worth_compiling": 1e-9}
    monkeypatch.setattr(failures.search, "__dict__", vars(failures.search) | fresh)
    monkeypatch.setattr(compiled, "CALL_PER_ENTRY", 0)
    assert evaluate() == fast
    assert fast[2] == 1 and failures.search._spent and failures.search._compiled
