"""Table 3: solve times of C&CG-BO, C&CG-BO-DDU and screening, and the verdicts on them."""

from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rbo_flp import Instance, read_instance
from rbo_flp.book.timings import ddu, ratios
from rbo_flp.book.timings.records import Record, time_groups
from rbo_flp.resources import DATA

SIZES = ("6x40", "10x40", "20x30")
GAMMAS = (1, 2, 3, 4, 5)
METHODS = ("ccg", "ccg-ddu")
TIME_LIMIT = 120.0
RECORDED = DATA / "recorded" / "table3.jsonl"
COMMAND = ddu.COMMAND
LARGE_SAVING = -0.25  # the least that we would call a great speed-up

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


def screen_runs() -> pd.DataFrame:
    """The cells by our fast method, from the speed chapter's record, so that all pages agree."""
    runs = Record(DATA / "recorded" / "speed.jsonl").table()
    rows = runs[(runs.part == "table3") & (runs.method == "screen")]
    cell = [rows.instance.str.removeprefix("us-").rename("size"), rows.gamma.astype(int)]
    return rows.groupby(cell)[["seconds", "total_cost"]].median()


def case(size: str) -> Instance:
    return read_instance(DATA / "table3" / f"us-{size}")


def cells(formulation: str, sizes: Iterable[str], gammas: Iterable[int]) -> Iterator[Cell]:
    for size, gamma in product(sizes, gammas):
        repeated = size == "6x40" and (formulation == "compact" or gamma == 1)
        for repeat, method in product(range(3 if repeated else 1), METHODS):
            yield Cell(size, gamma, method, formulation, repeat)


def slow_cells() -> Iterator[Cell]:
    for formulation in ("compact", "kkt"):
        yield from cells(formulation, SIZES, GAMMAS)


def run(cell: Cell, time_limit: float = TIME_LIMIT) -> dict[str, Any]:
    """Solve one cell from scratch, to the paper's gap of 0.1%."""
    instance = ddu.reordered(case(cell.size), cell.repeat) if cell.repeat else case(cell.size)
    row = ddu.timed_solve(instance, cell.gamma, cell.method, cell.formulation, time_limit)
    return {**cell._asdict(), "time_limit": time_limit, **row}


def measure(
    path: Path | str, time_limit: float = TIME_LIMIT, chosen: Iterable[Cell] | None = None
) -> Record:
    """Run the slow cells, or the chosen ones, for which `path` holds no timing of today's code."""
    pairs: dict[Cell, list[dict[str, Any]]] = {}
    for cell in slow_cells() if chosen is None else chosen:
        pairs.setdefault(cell._replace(method=""), []).append(cell._asdict())

    def run_job(time_limit: float, **cell: Any) -> dict[str, Any]:
        return run(Cell(**cell), time_limit)

    return time_groups(path, list(pairs.values()), run_job, time_limit, COMMAND)


def ddu_ratios(runs: pd.DataFrame, formulation: str) -> pd.Series:
    """The paper's Ratio, DDU / BO − 1, for the cells that both methods finished."""
    factors = _ddu_factors(runs[runs.repeat == 0], formulation)
    return factors.droplevel("repeat") - 1


def _ddu_factors(runs: pd.DataFrame, formulation: str) -> pd.Series:
    rows = runs[runs.formulation == formulation].set_index(["size", "gamma", "repeat"])
    return ratios.paired(rows[rows.method == "ccg"], rows[rows.method == "ccg-ddu"])


def plain_runs(runs: pd.DataFrame, formulation: str) -> pd.DataFrame:
    """One run of each cell, without DDU."""
    return runs[(runs.formulation == formulation) & (runs.method == "ccg") & (runs.repeat == 0)]


def subproblem_share(runs: pd.DataFrame, formulation: str) -> float:
    """The subproblem's mean share of a finished run without DDU; NaN if none finished."""
    return float(ddu.subproblem_shares(plain_runs(runs, formulation)).mean())


def ddu_effect(runs: pd.DataFrame, formulation: str = "kkt") -> pd.Series:
    """DDU / BO − 1 in one formulation, with a 95% interval. A cell's repeats count as one pair."""
    logs = np.log(_ddu_factors(runs, formulation)).groupby(["size", "gamma"]).mean()
    return ratios.summary(np.exp(logs))


def ddu_verdict(runs: pd.DataFrame) -> str:
    effect = ddu_effect(runs)
    if effect.pairs < 2:
        return "Too few runs of the paper's formulation finished to judge DDU."
    return (
        f"In the {effect.pairs:.0f} cells that the paper's formulation finished, DDU changes the "
        f"time by {ratios.in_words(effect)}. **A large saving is {_large_saving(effect)}.** "
        f"The median of the paper's ratios is {paper_times().ratio.median():+.0f}%."
    )


def _large_saving(effect: pd.Series) -> str:
    return _verdict(seen=effect.high < LARGE_SAVING, refuted=effect.low > LARGE_SAVING)


def _verdict(seen: bool, refuted: bool) -> str:
    return "seen here" if seen else "not seen here" if refuted else "undecided"


class Finding(NamedTuple):
    source: str
    says: str  # the paper's claim
    found: str
    verdict: str


def findings(
    runs: pd.DataFrame | None = None, ladder: pd.DataFrame | None = None
) -> dict[str, Finding]:
    """The paper's claims about its algorithm, judged by finished runs: by default, the record's."""
    runs = Record(RECORDED).table() if runs is None else runs
    ladder = ddu.informative(Record(ddu.LADDER).table() if ladder is None else ladder)
    finished = runs[(runs.status == "optimal") & (runs.repeat == 0)]
    longest = pd.concat([finished, ladder[ladder.status == "optimal"]]).iterations.max()
    effect = ratios.summary(ddu.factors(ladder[ladder.formulation == "kkt"], "ddu"))
    return {
        "ends": Finding(
            "Prop. 6",
            "Algorithm 1 ends",
            f"Finished runs took at most {longest:.0f} iterations.",
            "proved",
        ),
        "ddu": Finding(
            "Table 3",
            "DDU speeds C&CG up greatly",
            f"On {effect.pairs:.0f} small networks, with HiGHS and the paper's formulation, "
            f"DDU changes the time by {ratios.in_words(effect)}.",
            _large_saving(effect),
        ),
        "bottleneck": _bottleneck(runs, ladder),
        "growth": _growth(finished),
    }


def _bottleneck(runs: pd.DataFrame, ladder: pd.DataFrame) -> Finding:
    """It must take clearly more than half of the time, or clearly less, at both scales."""
    plain = ladder[(ladder.formulation == "kkt") & (ladder.variant == "plain")]
    cells = plain_runs(runs, "kkt")
    small, large = ddu.subproblem_shares(plain), ddu.subproblem_shares(cells)
    found = f"It takes {small.mean():.0%} of the time on the small networks"
    if large.empty:
        found += ", but no run finished at the paper's sizes."
    else:
        found += f", and {large.mean():.0%} in the {len(large)} larger cases that finished."
    low, high = np.transpose([ratios.interval(small), ratios.interval(large)])
    verdict = _verdict(seen=(low > 0.5).all(), refuted=(high < 0.5).all())
    return Finding("Section 4", "The subproblem is the bottleneck", found, verdict)


def _growth(finished: pd.DataFrame) -> Finding:
    rows = finished[(finished.formulation == "compact") & (finished.method == "ccg")]
    seconds = rows.pivot(index="gamma", columns="size", values="seconds")
    seconds = seconds.reindex(columns=SIZES).dropna().mean()  # the Γ that every size finished
    found, verdict = "Too few runs finished.", "undecided"
    if seconds.notna().all():
        _, ten, twenty = seconds / seconds.iloc[0]
        found = (
            f"Compact C&CG takes {ten:.0f} times as long at 10 sites as at 6, "
            f"and {twenty:.0f} times as long at 20, on one draw of each size."
        )
        verdict = "seen here" if seconds.is_monotonic_increasing else "not seen here"
    return Finding("Table 3", "Time grows with the sites", found, verdict)
