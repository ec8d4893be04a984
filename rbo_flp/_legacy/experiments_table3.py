from collections import namedtuple
from typing import Any

import pandas as pd

from rbo_flp.book.timings import ddu, ratios, table3, verdicts
from rbo_flp.book.timings.records import recorded
from rbo_flp.book.timings.verdicts import LARGE_SAVING  # noqa: F401

paper_times = table3.paper_table3
Cell = namedtuple("Cell", "size gamma method formulation repeat", defaults=[0])


def run(cell: Cell, time_limit: float = table3.TIME_LIMIT) -> dict[str, Any]:
    return cell._asdict() | table3.run(*cell, time_limit)


def screen_runs() -> pd.DataFrame:
    rows = recorded("speed")[0].query("part == 'table3' and method == 'screen'")
    case = [rows.instance.str.removeprefix("us-").rename("size"), rows.gamma.astype(int)]
    return rows.groupby(case)[["seconds", "total_cost"]].median()


def findings(runs: Any = None, ladder: Any = None) -> dict[str, Any]:
    runs = recorded("table3")[0] if runs is None else runs
    ladder = recorded("table3-ladder")[0] if ladder is None else ladder
    return dict(verdicts.judge(runs, ladder).iterrows())


def plain_runs(runs: pd.DataFrame, formulation: str) -> pd.DataFrame:
    return runs.query("formulation == @formulation and method == 'ccg' and repeat == 0")


def subproblem_share(runs: pd.DataFrame, formulation: str) -> float:
    """On the ladder, if no run at the paper's sizes finished."""
    shares = ddu.subproblem_shares(plain_runs(runs, formulation))
    if shares.empty:
        shares = ddu.subproblem_shares(_ladder(formulation).query("variant == 'plain'"))
    return float(shares.mean())


def _ladder(formulation: str) -> pd.DataFrame:
    return ddu.informative(recorded("table3-ladder")[0]).query("formulation == @formulation")


def ddu_ratios(runs: pd.DataFrame, formulation: str) -> pd.Series:
    rows = runs.query("formulation == @formulation and repeat == 0").set_index(["size", "gamma"])
    return ratios.paired(rows[rows.method == "ccg"], rows[rows.method == "ccg-ddu"]) - 1


def ddu_effect(runs: pd.DataFrame) -> pd.Series:
    """On the ladder, since too few of `runs` may have finished to give an interval."""
    return ratios.summary(ddu.factors(_ladder("kkt"), "ddu"))


def ddu_verdict(runs: pd.DataFrame) -> str:
    return str(findings(runs)["ddu"].found)
