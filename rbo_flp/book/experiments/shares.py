"""How often the claims hold over many draws, with 95% confidence intervals."""

import math

import pandas as pd
from scipy import stats

from rbo_flp.book.experiments.claims import AT_EACH_GAMMA, CLAIMS, TIE, Claim, lead
from rbo_flp.book.prose.wording import percent
from rbo_flp.problem.checks import named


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


def outcomes(cells: pd.DataFrame, by: str | pd.Series, measure: str = "served") -> pd.DataFrame:
    """For each group of cells, the shares in which RBO's measure is higher, equal and lower."""
    difference = lead(cells[f"rbo_{measure}"], cells[f"ro_{measure}"])
    kinds = {"rbo": difference > TIE, "equal": difference.abs() <= TIE, "ro": difference < -TIE}
    groups = pd.DataFrame(kinds).groupby(cells[by] if isinstance(by, str) else by, sort=False)
    return groups.mean().assign(cells=groups.size())


def regret(study: pd.DataFrame) -> pd.Series:
    """What RO's design costs under RBO's operator, over RBO's optimum, less 1. Indexed by Γ."""
    cells = study.dropna(subset="mistaken_cost").set_index("gamma")
    return cells.mistaken_cost / cells.rbo_cost - 1


def each_gamma(study: pd.DataFrame, key: str) -> str:
    """How often a claim holds, as "53% of the draws at Γ = 0, 43% at Γ = 1 and …"."""
    rows = by_gamma(study, AT_EACH_GAMMA[key])
    parts = [f"{percent(value)} at Γ = {gamma}" for gamma, value in zip(rows.gamma, rows.share)]
    return named(parts, None, empty="").replace(" at ", " of the draws at ", 1)


def in_words(value: float) -> str:
    if math.isnan(value):
        return "not testable"
    steps = [
        (1, "in every draw"),
        (0.95, "almost always"),
        (0.75, "usually"),
        (0.55, "more often than not"),
        (0.45, "about half the time"),
        (0.15, "in a minority of draws"),
        (1e-12, "rarely"),
        (0, "never"),
    ]
    return next(words for least, words in steps if value >= least)
