"""Building and solving a MIP against the clock."""

import ctypes
import logging
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial
from typing import Any, TypeVar

from pyomo.common.log import LoggingIntercept

from rbo_flp.engine.mip import solvers
from rbo_flp.engine.mip.matrix import Matrix
from rbo_flp.engine.search.clock import Clock
from rbo_flp.problem.errors import InputError, SolveError, Stop

ALIASES = {"scip": "scip_direct", "gurobi": "gurobi_direct", "xpress": "xpress_direct"}
PACKAGES = {"scip": "pyscipopt", "gurobi": "gurobipy", "xpress": "xpress", "highs": "highspy"}
DIRECT = {"highs": solvers.highs, "scip": solvers.scip, "gurobi": solvers.gurobi}
NOT_FOR_MIPS = ("ipopt",)

log = logging.getLogger(__name__)  # at DEBUG level, one line for each MIP
T = TypeVar("T")


class MipSolver:
    """A solver, by one of the names that Pyomo knows it by."""

    def __init__(self, name: str) -> None:
        self.name, family = name, str(name).split("_")[0]
        if name != "highs":  # which is always there
            _require(name, family)
        self._run = DIRECT.get(family, partial(solvers.through_pyomo, ALIASES.get(name, name)))

    def solve(
        self, name: str, matrix: Matrix, gap: float, clock: Clock, presolve: bool = True
    ) -> solvers.Answer:
        """`name` says which model this is, for messages."""
        clock.check()
        try:
            answer = self._run(matrix, gap, clock, presolve)
        except Stop:
            raise
        except Exception as error:  # each solver has exceptions of its own
            raise SolveError(
                f"Solver {self.name!r} could not solve the {name} MIP, which has "
                f"{len(matrix.cost):,} variables and {len(matrix.row_lower):,} rows. It says: "
                f"{str(error).rstrip('.')}. The default method and solver need no licence."
            ) from error
        if answer.out_of_time:  # the solver's clock may run ahead of ours
            clock.limit = min(clock.limit, clock.elapsed)
        log.debug("%s: %d nodes, %d simplex iterations", name, answer.nodes, answer.pivots)
        return answer


def _require(name: str, family: str) -> None:
    from pyomo.contrib.solver.common.factory import SolverFactory

    known = sorted({*SolverFactory, *ALIASES} - set(NOT_FOR_MIPS))
    if name in known and SolverFactory(ALIASES.get(name, name)).available():
        return
    cure = f"Install it with: pip install {PACKAGES.get(family)}"
    if name not in known or family not in PACKAGES:
        cure = (
            f"Pyomo's solver interface knows {', '.join(known)}. "
            "For example, install scip with: pip install pyscipopt"
        )
    raise InputError(f"solver {name!r} is not available. {cure}")


def stoppable(clock: Clock, work: Callable[..., T], *arguments: Any) -> T:
    """`work(*arguments)`, given up as soon as the clock expires.

    Pyomo can take minutes to build a large model, and offers no way to stop it. So the work is
    done in a thread, in which an exception is raised from outside. It must change nothing shared.
    """
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work(*arguments))
        except Exception as error:
            outcome.set_exception(error)
        except SystemExit:
            pass

    clock.check()
    worker = threading.Thread(target=run, daemon=True)
    worker.start()
    try:
        while not wait([outcome], solvers.POLL_SECONDS).done:
            clock.check()
    except BaseException:
        with LoggingIntercept(module="pyomo"):  # it would report the half-built component
            thread, exception = ctypes.c_ulong(worker.ident or 0), ctypes.py_object(SystemExit)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, exception)
            worker.join(solvers.PATIENCE)
        raise
    worker.join()
    return outcome.result()
