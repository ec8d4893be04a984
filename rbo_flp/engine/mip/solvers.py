"""HiGHS, SCIP and Gurobi through their own interfaces, and any other solver through Pyomo's.

Pyomo's interfaces start the time limit only once a model is loaded, and cannot pass Ctrl-C on.
"""

import math
import threading
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import highspy
import numpy as np
import pyomo.environ as pyo

from rbo_flp.engine.mip.matrix import Matrix
from rbo_flp.engine.search.clock import Clock
from rbo_flp.problem.checks import Floats

POLL_SECONDS = 0.05
PATIENCE = 0.3  # seconds past the limit in which a solver may still hand in its bound


class Answer(NamedTuple):
    x: Floats | None  # the best solution, if one was found
    bound: float  # proven; −inf if there is none
    optimal: bool
    out_of_time: bool
    nodes: int = 0
    pivots: int = 0  # simplex iterations


def highs_model(matrix: Matrix) -> Any:
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(matrix.cost), len(matrix.row_lower)
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = matrix.cost, matrix.lower, matrix.upper
    lp.row_lower_, lp.row_upper_ = matrix.row_lower, matrix.row_upper
    kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
    lp.integrality_ = [kinds[binary] for binary in matrix.binary.tolist()]
    entries = lp.a_matrix_
    entries.format_ = highspy.MatrixFormat.kRowwise
    entries.start_, entries.index_, entries.value_ = matrix.starts, matrix.column, matrix.value
    model = highspy.Highs()
    model.silent()
    model.passModel(lp)
    return model


def highs(matrix: Matrix, gap: float, clock: Clock, presolve: bool) -> Answer:
    model = highs_model(matrix)
    model.setOptionValue("mip_rel_gap", gap)
    model.setOptionValue("mip_abs_gap", 0.0)
    model.setOptionValue("presolve", "choose" if presolve else "off")
    model.setOptionValue("time_limit", _seconds_left(clock))
    model.setOptionValue("mip_heuristic_run_feasibility_jump", False)  # slow on tiny models
    model.cbMipInterrupt += lambda event: event.interrupt(clock.expired)

    def run() -> None:
        model.run()
        highspy.Highs.resetThreadScheduler(True)  # a forked child would wait for its threads

    # On a large model HiGHS can be deaf for seconds. It is then left to stop by itself.
    worker = threading.Thread(target=run)
    worker.start()
    while worker.is_alive():
        worker.join(POLL_SECONDS)
        clock.check(PATIENCE)

    info, status, statuses = model.getInfo(), model.getModelStatus(), highspy.HighsModelStatus
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    sound = status in (statuses.kOptimal, statuses.kTimeLimit, statuses.kInterrupt)
    return Answer(
        x=np.array(model.getSolution().col_value) if found else None,
        bound=info.mip_dual_bound if sound else -math.inf,
        optimal=status == statuses.kOptimal,
        out_of_time=status == statuses.kTimeLimit,
        nodes=info.mip_node_count,
        pivots=info.simplex_iteration_count,
    )


def scip_model(matrix: Matrix, clock: Clock) -> tuple[Any, list[Any]]:
    from pyscipopt import ExprCons, Model, quicksum

    model = Model()
    model.hideOutput()
    x = [
        model.addVar(lb=lower, ub=upper, obj=cost, vtype="B" if binary else "C")
        for lower, upper, cost, binary in _columns(matrix, clock)
    ]
    for lower, terms, upper in _rows(matrix, clock):
        model.addCons(ExprCons(quicksum(a * x[k] for a, k in terms), lower, upper))
    return model, x


def scip(matrix: Matrix, gap: float, clock: Clock, presolve: bool) -> Answer:
    from pyscipopt import SCIP_EVENTTYPE as events
    from pyscipopt import SCIP_PARAMSETTING as settings

    model, x = scip_model(matrix, clock)
    model.setParam("limits/gap", gap)
    model.setParam("limits/time", min(_seconds_left(clock), model.infinity()))
    if not presolve:
        model.setPresolve(settings.OFF)
    # SCIP can lose a Ctrl-C that it catches itself, so it asks the clock instead.
    model.setParam("misc/catchctrlc", False)
    model.attachEventHandlerCallback(
        lambda running, _: clock.interrupted and running.interruptSolve(),
        [events.PRESOLVEROUND, events.ROWADDEDLP, events.LPSOLVED, events.NODEFOCUSED],
    )
    model.optimize()

    status = model.getStatus()
    optimal = status in ("optimal", "gaplimit")
    sound = optimal or status in ("timelimit", "userinterrupt")
    return Answer(
        x=np.array([model.getVal(variable) for variable in x]) if model.getNSols() else None,
        bound=model.getDualbound() if sound else -math.inf,
        optimal=optimal,
        out_of_time=status == "timelimit",
        nodes=model.getNTotalNodes() if optimal else 0,
        pivots=model.getNLPIterations() if optimal else 0,
    )


def gurobi_model(matrix: Matrix, clock: Clock, environment: Any) -> Any:
    from gurobipy import LinExpr, Model

    model = Model(env=environment)
    x = [
        model.addVar(lower, upper, cost, "B" if binary else "C")
        for lower, upper, cost, binary in _columns(matrix, clock)
    ]
    for lower, terms, upper in _rows(matrix, clock):
        body = LinExpr([(a, x[k]) for a, k in terms])
        if lower is not None:
            model.addLConstr(body, "=" if lower == upper else ">", lower)
        if upper is not None and lower != upper:
            model.addLConstr(body, "<", upper)
    return model


def gurobi(matrix: Matrix, gap: float, clock: Clock, presolve: bool) -> Answer:
    from gurobipy import GRB, Env

    with Env(params={"OutputFlag": 0}) as env, gurobi_model(matrix, clock, env) as model:
        model.Params.MIPGap, model.Params.TimeLimit = gap, _seconds_left(clock)
        model.Params.Presolve = -1 if presolve else 0
        model.optimize(lambda running, _: clock.interrupted and running.terminate())

        clock.interrupted |= model.Status == GRB.INTERRUPTED  # it may catch Ctrl-C itself
        sound = model.Status in (GRB.OPTIMAL, GRB.TIME_LIMIT, GRB.INTERRUPTED)
        return Answer(
            x=np.array(model.getAttr("X", model.getVars())) if model.SolCount else None,
            bound=getattr(model, "ObjBound", -math.inf) if sound else -math.inf,
            optimal=model.Status == GRB.OPTIMAL,
            out_of_time=model.Status == GRB.TIME_LIMIT,
            nodes=int(model.NodeCount),
            pivots=int(model.IterCount),
        )


def through_pyomo(name: str, matrix: Matrix, gap: float, clock: Clock, presolve: bool) -> Answer:
    """Presolve stays as the solver has it, since no option for it is common to all."""
    from pyomo.contrib.solver.common.factory import SolverFactory
    from pyomo.contrib.solver.common.results import TerminationCondition

    start, model = clock.elapsed, pyo.ConcreteModel()
    model.x, model.rows = pyo.VarList(), pyo.ConstraintList()
    x = []
    for lower, upper, _, binary in _columns(matrix, clock):
        x.append(model.x.add())
        x[-1].domain, x[-1].bounds = pyo.Binary if binary else pyo.Reals, (lower, upper)
    for low, terms, high in _rows(matrix, clock):
        if terms:
            model.rows.add((low, sum(a * x[k] for a, k in terms), high))
    model.cost = pyo.Objective(expr=sum(a * v for a, v in zip(matrix.cost.tolist(), x) if a))

    # Loading the model into the solver takes about as long again, and is not on its clock.
    limit = max(0.01, _seconds_left(clock) - (clock.elapsed - start))
    results = SolverFactory(name).solve(
        model,
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
        rel_gap=gap,
        time_limit=limit if math.isfinite(limit) else None,
    )
    ending, found = results.termination_condition, results.incumbent_objective is not None
    clock.interrupted |= ending == TerminationCondition.interrupted
    optimal = ending == TerminationCondition.convergenceCriteriaSatisfied
    out_of_time = ending == TerminationCondition.maxTimeLimit
    sound = (optimal or out_of_time) and results.objective_bound is not None
    if found:
        results.solution_loader.load_vars()
    # A variable that appears in no row has no value.
    values = np.array([variable.value or variable.lb for variable in x]) if found else None
    return Answer(values, results.objective_bound if sound else -math.inf, optimal, out_of_time)


def _seconds_left(clock: Clock) -> float:
    return max(0.01, clock.limit - clock.elapsed)


def _columns(matrix: Matrix, clock: Clock) -> Iterator[tuple[float, float, float, bool]]:
    arrays = matrix.lower, matrix.upper, matrix.cost, matrix.binary
    for column in zip(*(array.tolist() for array in arrays)):
        clock.check()
        yield column


def _rows(matrix: Matrix, clock: Clock) -> Iterator[tuple[Any, list[tuple[float, int]], Any]]:
    """The lower side, the (coefficient, column) terms and the upper side; None is no side."""
    for k, (start, end) in enumerate(pairwise(matrix.starts)):
        clock.check()
        sides = float(matrix.row_lower[k]), float(matrix.row_upper[k])
        lower, upper = (side if math.isfinite(side) else None for side in sides)
        terms = zip(matrix.value[start:end].tolist(), matrix.column[start:end].tolist())
        yield lower, list(terms), upper
