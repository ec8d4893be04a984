"""How often the claims hold over many draws."""

import math

import pandas as pd
from scipy import stats

from rbo_flp.book.experiments.claims import CLAIMS


def judge_claims(table: pd.DataFrame) -> pd.DataFrame:
    """How often each of the paper's claims holds, in a table from `run_study` or `compare`.

    A claim holds in a draw if it is true in most of the cases that it speaks of, or in all of
    them if it is a ``theorem``. Of the ``draws`` that have such a case, it holds in a ``share``,
    whose 95% interval is ``low`` to ``high``; in a share ``split``, it is true in just half the
    cases. ``source``, ``says`` and ``where`` give the claim and its cases in words.
    """
    table, rows = table.assign(seed=table.get("seed", 0)).reset_index(drop=True), {}
    for key, claim in CLAIMS.items():
        true = claim.cases(table).groupby("seed").holds.mean()
        holds = true == 1 if claim.theorem else true > 0.5
        about = {name: getattr(claim, name) for name in ("source", "says", "where", "theorem")}
        counts = {"draws": len(true), "split": (true == 0.5).mean()}
        rows[key] = about | counts | share(holds.sum(), len(true))
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("claim")


def share(successes: int, trials: int) -> dict[str, float]:
    """With Wilson's interval."""
    if not trials:
        return {"share": math.nan, "low": math.nan, "high": math.nan}
    low, high = stats.binomtest(int(successes), trials).proportion_ci(method="wilson")
    return {"share": successes / trials, "low": low, "high": high}
