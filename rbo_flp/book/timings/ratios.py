"""Paired ratios of measurements, and their intervals."""

import numpy as np
import pandas as pd


def paired(base: pd.DataFrame, other: pd.DataFrame, measure: str = "seconds") -> pd.Series:
    """other / base, for rows of the same index. A run that did not finish measured nothing."""
    base, other = (runs[runs.status == "optimal"] for runs in (base, other))
    return (other[measure] / base[measure]).replace([0, np.inf], np.nan).dropna()


def summary(factors: pd.Series) -> pd.Series:
    """The geometric mean less 1, with Student's 95% interval on the logarithms."""
    logs = np.log(factors.astype(float))
    ratio, low, high = np.exp([logs.mean(), *interval(logs)]) - 1
    return pd.Series({"pairs": len(logs), "ratio": ratio, "low": low, "high": high})


def interval(values: pd.Series) -> tuple[float, float]:
    """Student's 95% interval for the mean; NaN for fewer than two values."""
    from scipy import stats

    margin = stats.t.ppf(0.975, len(values) - 1) * values.sem()
    return values.mean() - margin, values.mean() + margin


def percent(change: float) -> str:
    return f"{change:+z.0%}".replace("-", "−").replace("+0%", "0%")


def in_words(effect: pd.Series, interval: str = "95% interval ") -> str:
    if effect.pairs < 2:
        return f"{percent(effect.ratio)} (one pair)" if effect.pairs else "an unknown amount"
    return f"{percent(effect.ratio)} ({interval}{percent(effect.low)} to {percent(effect.high)})"
