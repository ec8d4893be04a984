"""What DDU does to the `kkt` subproblem alone, on each solver, with presolve on and off.

The variants are SP-1 ("plain"), SP-2 ("ddu") and SP-1 with its rows "shuffled".
"""

import math
from dataclasses import replace
from importlib.metadata import version
from importlib.util import find_spec
from itertools import product
from pathlib import Path

import numpy as np

from rbo_flp import SolveError, paper_instance
from rbo_flp.book.timings.ddu import COMMAND, variants
from rbo_flp.book.timings.records import FOLDER, Record, Row, time_groups
from rbo_flp.ccg import build_subproblem
from rbo_flp.engine.mip import solvers
from rbo_flp.engine.mip.matrix import Matrix, matrix_of
from rbo_flp.engine.mip.running import PACKAGES, MipSolver
from rbo_flp.engine.mip.safeguards import conditioned
from rbo_flp.engine.search.clock import Clock
from rbo_flp.problem.errors import Stop

RECORDED = FOLDER / "table3-subproblem.jsonl"
SOLVERS = {"highs": "HiGHS", "scip": "SCIP", "gurobi": "Gurobi"}
# Half the sites are closed, so (4f) has much to remove. The size fits Gurobi's free licence.
SITES, CUSTOMERS, OPEN, GAMMA = 8, 10, 4, 2
DRAWS = 20
TIME_LIMIT = 20.0
GAP = 1e-4


def measure(
    path: Path | str, draws: int = DRAWS, time_limit: float = TIME_LIMIT, minutes: float = math.inf
) -> Record:
    """Solvers that are not installed are left out."""
    installed = [name for name in SOLVERS if find_spec(PACKAGES[name])]
    groups = [
        [
            {"draw": draw, "solver": solver, "presolve": presolve, "variant": variant}
            for presolve, variant in product((True, False), variants(draw))
        ]
        for draw, solver in product(range(draws), installed)
    ]
    return time_groups(path, groups, run, time_limit, COMMAND, minutes)


def run(draw: int, solver: str, presolve: bool, variant: str, time_limit: float) -> Row:
    instance = paper_instance(SITES, CUSTOMERS, seed=draw)
    design = instance.facility_ids[:OPEN]
    model = build_subproblem(instance, design, GAMMA, formulation="kkt", ddu=variant == "ddu")
    matrix, unit = conditioned(matrix_of(model))
    if variant == "shuffled":
        matrix = with_rows_shuffled(matrix, draw)
    row: Row = {"size": f"{SITES}x{CUSTOMERS}", "version": version(PACKAGES[solver])}
    try:
        mip, clock = MipSolver(solver), Clock(time_limit)
        answer = mip.solve("subproblem", matrix, GAP, clock, presolve)
    except SolveError as error:
        return row | {"status": "refused", "reason": str(error)}
    except Stop:
        answer = solvers.Answer(None, -math.inf, optimal=False, out_of_time=True)
    seconds = clock.elapsed
    rows, columns = len(matrix.row_lower), len(matrix.cost)
    if presolve:
        rows, columns = size_after_presolve(solver, matrix)
    return row | {
        "status": "optimal" if answer.optimal else "unfinished",
        "value": None if answer.x is None else float(-matrix.cost @ answer.x * unit),
        "seconds": round(seconds, 4),
        "nodes": answer.nodes,
        "pivots": answer.pivots,
        "rows": rows,
        "columns": columns,
    }


def with_rows_shuffled(matrix: Matrix, seed: int) -> Matrix:
    old_row = np.random.default_rng(seed).permutation(len(matrix.row_lower))
    row = np.argsort(old_row)[matrix.row].astype(np.int32)
    order = np.argsort(row, kind="stable")
    return replace(
        matrix,
        row_lower=matrix.row_lower[old_row],
        row_upper=matrix.row_upper[old_row],
        row=row[order],
        column=matrix.column[order],
        value=matrix.value[order],
    )


def size_after_presolve(solver: str, matrix: Matrix) -> tuple[int, int]:
    """Rows and columns."""
    if solver == "highs":
        model = solvers.highs_model(matrix)
        model.presolve()
        return model.getPresolvedLp().num_row_, model.getPresolvedLp().num_col_
    if solver == "scip":
        model, _ = solvers.scip_model(matrix, Clock())
        model.presolve()
        return model.getNConss(), model.getNVars()
    from gurobipy import Env

    with Env(params={"OutputFlag": 0}) as env, solvers.gurobi_model(matrix, Clock(), env) as model:
        model.update()
        with model.presolve() as reduced:
            return reduced.NumConstrs, reduced.NumVars
