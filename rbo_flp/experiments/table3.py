"""Table 3: solve times of C&CG-BO, C&CG-BO-DDU and screening."""

import random
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from tqdm import tqdm

from rbo_flp import Instance, read_instance, solve
from rbo_flp.experiments.records import Record
from rbo_flp.resources import DATA

SIZES = ("6x40", "10x40", "20x30")
GAMMAS = (1, 2, 3, 4, 5)
TIME_LIMIT = 120.0
RECORDED = DATA / "recorded" / "table3.jsonl"
COMMAND = "python benchmarks/table3.py"

# The paper's Table 3, in seconds, for Γ = 1 to 5: C&CG-BO, then C&CG-BO-DDU.
_PAPER = {
    "6x40": ((15, 72, 39, 46, 48), (25, 16, 15, 13, 15)),
    "10x40": ((5921, 7750, 11058, 23859, 44749), (3995, 4582, 4356, 6067, 2058)),
    "20x30": ((18050, 51909, 148410, 74279, 271711), (19016, 20876, 163194, 60910, 21214)),
}
_PAPER_RATIO_PERCENT = {
    "6x40": (63, -77, -62, -72, -69),
    "10x40": (-33, -41, -61, -75, -95),
    "20x30": (5, -60, 10, -18, -92),
}


class Cell(NamedTuple):
    size: str
    gamma: int
    method: str
    formulation: str
    repeat: int = 0  # repeats list the sites and customers in another order


def paper_times() -> pd.DataFrame:
    rows = [
        (size, *row)
        for size in SIZES
        for row in zip(GAMMAS, *_PAPER[size], _PAPER_RATIO_PERCENT[size])
    ]
    columns = ["size", "gamma", "ccg", "ccg-ddu", "ratio"]
    return pd.DataFrame(rows, columns=columns).set_index(["size", "gamma"])


def case(size: str) -> Instance:
    return read_instance(DATA / "table3" / f"us-{size}")


def slow_cells() -> Iterator[Cell]:
    methods = ("ccg", "ccg-ddu")
    for formulation, size, gamma, method in product(("compact", "kkt"), SIZES, GAMMAS, methods):
        repeated = size == "6x40" and (formulation == "compact" or gamma == 1)
        for repeat in range(5 if repeated else 1):
            yield Cell(size, gamma, method, formulation, repeat)


def run(cell: Cell, time_limit: float = TIME_LIMIT) -> dict[str, Any]:
    """Solve one cell from scratch, to the paper's gap of 0.1%."""
    instance = _shuffled(case(cell.size), cell.repeat) if cell.repeat else case(cell.size)
    result = solve(
        instance, cell.gamma, method=cell.method, formulation=cell.formulation,
        time_limit=time_limit, progress=False,
    )  # fmt: skip
    if result.status == "interrupted":
        raise KeyboardInterrupt
    return {
        **cell._asdict(),
        "time_limit": time_limit,
        **{key: getattr(result, key) for key in ("status", "total_cost", "lower_bound", "gap")},
        "iterations": len(result.history),
        "seconds": round(result.seconds, 3),
        **result.history[["master_seconds", "subproblem_seconds"]].sum().round(3).to_dict(),
    }


def measure(path: Path | str, time_limit: float = TIME_LIMIT) -> Record:
    """Run the slow cells that the file at `path` does not hold yet."""
    record = Record(path)
    missing = [c for c in slow_cells() if not record.has(**c._asdict(), time_limit=time_limit)]
    for cell in tqdm(missing, "Table 3"):
        record.add(run(cell, time_limit), COMMAND)
    return record


def _shuffled(instance: Instance, seed: int) -> Instance:
    draw = random.Random(seed).random
    i, j = (sorted(range(count), key=lambda _: draw()) for count in instance.cost.shape)
    return Instance(
        fixed_cost=instance.fixed_cost[j],
        capacity=instance.capacity[j],
        demand=instance.demand[i],
        penalty=instance.penalty[i],
        cost=instance.cost[i][:, j],
    )


def ddu_ratios(runs: pd.DataFrame, formulation: str) -> pd.Series:
    """The paper's Ratio, DDU / BO − 1, for the cells that both methods finished."""
    factors = _ddu_factors(runs[(runs.formulation == formulation) & (runs.repeat == 0)])
    return factors.droplevel(["formulation", "repeat"]) - 1


def _ddu_factors(runs: pd.DataFrame) -> pd.Series:
    """DDU's time over BO's, for each pair of runs that both finished."""
    keys = ["formulation", "size", "gamma", "repeat"]
    seconds = runs[runs.status == "optimal"].pivot(index=keys, columns="method", values="seconds")
    seconds = seconds.reindex(columns=["ccg", "ccg-ddu"])
    return (seconds["ccg-ddu"] / seconds["ccg"]).dropna()


def subproblem_share(runs: pd.DataFrame, formulation: str) -> float:
    rows = runs[(runs.formulation == formulation) & (runs.method == "ccg") & (runs.repeat == 0)]
    return float(rows.subproblem_seconds.sum() / rows.seconds.sum())


def ddu_effect(runs: pd.DataFrame) -> pd.Series:
    """The geometric mean of DDU / BO over all pairs that finished, with a 95% interval."""
    from scipy import stats

    logs = np.log(_ddu_factors(runs))
    margin = stats.t.ppf(0.975, len(logs) - 1) * logs.sem()
    ratio, low, high = np.exp(logs.mean() + np.array([0, -margin, margin])) - 1
    return pd.Series({"pairs": len(logs), "ratio": ratio, "low": low, "high": high})


def ddu_verdict(runs: pd.DataFrame) -> str:
    effect = ddu_effect(runs)
    if effect.pairs < 2:
        return "Too few runs finished to judge DDU."
    outcome = "helps" if effect.high < 0 else "hurts" if effect.low > 0 else "has no clear effect"
    return (
        f"Over the {effect.pairs:.0f} pairs of runs that finished, DDU changes the time by "
        f"{effect.ratio:+.1%} (geometric mean; 95% interval {effect.low:+.1%} to "
        f"{effect.high:+.1%}). **Here DDU {outcome}.** The median of the paper's ratios is "
        f"{paper_times().ratio.median():+.0f}%."
    )
