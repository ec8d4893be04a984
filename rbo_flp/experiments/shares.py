"""How often the claims hold over many draws, with 95% confidence intervals."""

import math

import pandas as pd
from scipy import stats

from rbo_flp.experiments.claims import CLAIMS, TIE, Claim


def share(successes: int, trials: int) -> dict[str, float]:
    """With Wilson's interval."""
    if not trials:
        return {"share": math.nan, "low": math.nan, "high": math.nan}
    low, high = stats.binomtest(int(successes), trials).proportion_ci(method="wilson")
    return {"share": successes / trials, "low": low, "high": high}


def by_claim(study: pd.DataFrame) -> pd.DataFrame:
    """A draw with no cell in scope is untestable, and is left out of the share."""
    rows = {}
    for key, claim in CLAIMS.items():
        verdicts = claim.by_draw(study)
        counts = {"tested": verdicts.count(), "untestable": verdicts.isna().sum()}
        rows[key] = counts | share(verdicts.sum(), int(verdicts.count()))
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("claim")


def by_gamma(study: pd.DataFrame, claim: Claim) -> pd.DataFrame:
    """The draw is the unit of sampling, so its cells at one Γ are averaged first."""
    effects = claim.cells(study).groupby(["gamma", "seed"]).effect.mean()
    rows = []
    for gamma, effect in effects.groupby("gamma"):
        holds = claim.supported_by(effect).sum()
        margin = stats.t.ppf(0.975, len(effect) - 1) * effect.sem() if len(effect) > 1 else math.nan
        rows.append(
            (gamma, len(effect), *share(holds, len(effect)).values())
            + ((effect.abs() <= TIE).mean(), effect.mean(), margin)
        )
    columns = ["gamma", "tested", "share", "low", "high", "tied", "effect", "margin"]
    return pd.DataFrame(rows, columns=columns)


def in_words(value: float) -> str:
    if math.isnan(value):
        return "not testable"
    steps = [
        (1, "in every draw"), (0.95, "almost always"), (0.6, "usually"),
        (0.4, "about half the time"), (0.15, "in a minority"), (1e-12, "rarely"), (0, "never"),
    ]  # fmt: skip
    return next(words for least, words in steps if value >= least)


def with_interval(row: pd.Series) -> str:
    if math.isnan(row["share"]):
        return "–"
    return f"{row['share']:.0%} ({100 * row['low']:.0f}–{100 * row['high']:.0f})"
