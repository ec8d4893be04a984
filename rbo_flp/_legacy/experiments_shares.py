"""Shares of draws, as earlier chapters count and word them."""

from typing import Any

import pandas as pd
from scipy import stats

from rbo_flp._legacy.experiments_claims import AT_EACH_GAMMA, CLAIMS, Claim
from rbo_flp.book.experiments.claims import TIE, lead
from rbo_flp.book.experiments.shares import share
from rbo_flp.book.prose.wording import percent


def by_claim(study: pd.DataFrame) -> pd.DataFrame:
    rows = {}
    for key, claim in CLAIMS.items():
        verdicts = claim.by_draw(study)
        counts = {"tested": verdicts.count(), "untestable": verdicts.isna().sum()}
        rows[key] = counts | share(verdicts.sum(), int(verdicts.count()))
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("claim")


def by_gamma(study: pd.DataFrame, claim: Claim) -> pd.DataFrame:
    effects, rows = claim.cases(study).groupby(["gamma", "seed"]).effect.mean(), []
    for gamma, effect in effects.groupby("gamma"):
        often = share(claim.supported_by(effect).sum(), len(effect)).values()
        margin = stats.t.ppf(0.975, len(effect) - 1) * effect.sem()
        rows.append(
            (gamma, len(effect), *often, effect.abs().le(TIE).mean(), effect.mean(), margin)
        )
    columns = ["gamma", "tested", "share", "low", "high", "tied", "effect", "margin"]
    return pd.DataFrame(rows, columns=columns)


def outcomes(table: pd.DataFrame, by: Any, measure: str = "served") -> pd.DataFrame:
    gain = lead(table[f"rbo_{measure}"], table[f"ro_{measure}"])
    kinds = {"rbo": gain > TIE, "equal": gain.abs() <= TIE, "ro": gain < -TIE}
    groups = table.assign(**kinds).groupby(by, sort=False)
    return groups[list(kinds)].mean().assign(cases=groups.size())


def regret(study: pd.DataFrame) -> pd.Series:
    return study.set_index("gamma").eval("mistaken_cost / rbo_cost - 1").dropna()


def each_gamma(study: pd.DataFrame, key: str) -> str:
    rows = by_gamma(study, AT_EACH_GAMMA[key]).itertuples()
    return ", ".join(f"{percent(r.share)} of {r.tested:,} draws at Γ = {r.gamma}" for r in rows)


def in_words(value: float) -> str:
    steps = {1: "in every draw", 0.95: "almost always", 0.75: "usually"}
    steps |= {0.55: "more often than not", 0.45: "about half the time"}
    steps |= {0.15: "in a minority of draws", 1e-12: "rarely", 0: "never"}
    return next((words for least, words in steps.items() if value >= least), "not testable")


def with_interval(row: pd.Series) -> str:
    text = f"{row['share']:.0%} ({100 * row['low']:.0f}–{100 * row['high']:.0f})"
    return "–" if pd.isna(row["share"]) else text
