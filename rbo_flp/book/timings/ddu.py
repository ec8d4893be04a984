"""What DDU does to whole runs of C&CG, on a ladder of sizes at which `kkt` finishes.

Each draw is solved in three variants: "plain" is C&CG-BO, "ddu" is C&CG-BO-DDU, and "shuffled"
is C&CG-BO with the sites and customers, and so the models' rows, in another order.
"""

import logging
import math
import random
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from rbo_flp import Instance, paper_instance, solve
from rbo_flp.book.timings import ratios
from rbo_flp.book.timings.records import FOLDER, Record, Row, time_groups
from rbo_flp.engine.second_stage.compiled import compile_all

LADDER = FOLDER / "table3-ladder.jsonl"
COMMAND = "python benchmarks/table3.py"
DRAWS = {"4x10": 48, "5x15": 30, "6x20": 18, "8x10": 18}  # for each rung, sites × customers
VARIANTS = ("plain", "ddu", "shuffled")
TIME_LIMIT = 60.0


def variants(draw: int) -> list[str]:
    """In an order that changes with the draw, so that none always runs first."""
    return random.Random(draw).sample(VARIANTS, len(VARIANTS))


def measure(
    path: Path | str,
    draws: Mapping[str, int] = DRAWS,
    time_limit: float = TIME_LIMIT,
    minutes: float = math.inf,
) -> Record:
    """The rungs advance together, so a run that is cut short has its share of each."""
    rungs = [(size, draw) for size, count in draws.items() for draw in range(count)]
    rungs.sort(key=lambda rung: rung[1] / draws[rung[0]])
    groups = [
        [
            {"size": size, "draw": draw, "formulation": formulation, "variant": variant}
            for formulation, variant in product(("kkt", "compact"), variants(draw))
        ]
        for size, draw in rungs
    ]
    return time_groups(path, groups, run, time_limit, COMMAND, minutes)


def run(size: str, draw: int, formulation: str, variant: str, time_limit: float) -> Row:
    """Γ goes round 1, 2, 3, so that each draw gives one independent pair."""
    sites, customers = map(int, size.split("x"))
    instance, gamma = paper_instance(sites, customers, seed=draw), 1 + draw % 3
    if variant == "shuffled":
        instance = reordered(instance, draw)
    method = "ccg-ddu" if variant == "ddu" else "ccg"
    return {"gamma": gamma, **timed_solve(instance, gamma, method, formulation, time_limit)}


def timed_solve(
    instance: Instance, gamma: int, method: str, formulation: str, time_limit: float
) -> Row:
    """One solve to the paper's gap of 0.1%: its time, and measures that no load can change."""
    _warm_up()
    with _counting_work() as work:
        result = solve(
            instance,
            gamma,
            method=method,
            formulation=formulation,
            time_limit=time_limit,
            progress=False,
        )
    if result.status == "interrupted":
        raise KeyboardInterrupt
    history = result.history
    closed = len(instance.facility_ids) - history.open.map(len)
    return {
        **{key: getattr(result, key) for key in ("status", "total_cost", "lower_bound", "gap")},
        "iterations": len(history),
        "seconds": round(result.seconds, 4),
        **history[["master_seconds", "subproblem_seconds"]].sum().round(3).to_dict(),
        "closed_sites": round(float(closed.mean()), 2),
        **work,
    }


@cache
def _warm_up() -> None:
    """Compiling and importing are not to be timed."""
    compile_all()
    solve(paper_instance(3, 4), 1, method="ccg", progress=False)


@contextmanager
def _counting_work() -> Iterator[Counter[str]]:
    """Add up the nodes and simplex iterations that `MipSolver` logs."""
    work: Counter[str] = Counter()

    def count(line: Any) -> bool:
        model, nodes, pivots = line.args
        work.update({f"{model}_nodes": nodes, f"{model}_pivots": pivots, "pivots": pivots})
        return False

    log = logging.getLogger("rbo_flp.engine.mip.running")
    level = log.level
    log.setLevel(logging.DEBUG)
    log.addFilter(count)
    try:
        yield work
    finally:
        log.removeFilter(count)
        log.setLevel(level)


def reordered(instance: Instance, seed: int) -> Instance:
    draw = random.Random(seed).random
    i, j = (sorted(range(count), key=lambda _: draw()) for count in instance.cost.shape)
    return Instance(
        fixed_cost=instance.fixed_cost[j],
        capacity=instance.capacity[j],
        demand=instance.demand[i],
        penalty=instance.penalty[i],
        cost=instance.cost[i][:, j],
    )


def informative(runs: pd.DataFrame) -> pd.DataFrame:
    """Without the runs that ended at the first master, in which DDU never had its chance."""
    return runs[runs.subproblem_nodes.notna() | (runs.status != "optimal")]


def factors(runs: pd.DataFrame, variant: str, measure: str = "seconds") -> pd.Series:
    """`variant` over "plain", for each draw on which both finished. `runs` is of one kind."""
    rows = runs.set_index(["size", "draw"])
    if rows.set_index("variant", append=True).index.has_duplicates:
        raise ValueError("Runs of different formulations or solvers must not be pooled.")
    return ratios.paired(rows[rows.variant == "plain"], rows[rows.variant == variant], measure)


def subproblem_shares(runs: pd.DataFrame) -> pd.Series:
    finished = runs[runs.status == "optimal"]
    return finished.subproblem_seconds / finished.seconds
