"""The paper's empirical claims, each defined once, on the table of `comparison.compare`.

A cell is one penalty and one Γ of one instance. A claim names the cells it speaks of, and an
effect that is positive where the paper is right.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from rbo_flp.book.experiments.comparison import OWN_PENALTY

TIE = 1e-6  # smaller effects are rounding error
LOW_RISK = 3  # section 5.5 calls Γ ≤ 3 low

Column = Callable[[pd.DataFrame], pd.Series]


@dataclass(frozen=True)
class Claim:
    source: str
    says: str
    rule: str
    scope: Column
    effect: Column
    every: bool = False  # must it hold in every cell, or in more than half?
    theorem: bool = False  # then a tie agrees with it

    def supported_by(self, effect: pd.Series) -> pd.Series:
        return effect > (-TIE if self.theorem else TIE)

    def cells(self, table: pd.DataFrame) -> pd.DataFrame:
        """The cells in scope, with their effect and whether the claim holds there."""
        cells = table.assign(effect=self.effect(table))[self.scope(table)]
        return cells.assign(holds=self.supported_by(cells.effect))

    def by_draw(self, table: pd.DataFrame) -> pd.Series:
        """For each seed: 1 if the claim holds, 0 if not, NaN if no cell is in scope."""
        share = self.cells(table).groupby("seed").holds.mean()
        verdict = share == 1 if self.every else share > 0.5
        return verdict.astype(float).reindex(table.seed.unique())

    def holds(self, table: pd.DataFrame) -> bool | None:
        """The same for one instance."""
        verdict = self.by_draw(table.assign(seed=0)).iloc[0]
        return None if np.isnan(verdict) else bool(verdict)


def lead(a: pd.Series, b: pd.Series) -> pd.Series:
    """(a − b) over the larger of the two, which stays defined when one of them is 0."""
    return ((a - b) / np.maximum(a, b)).fillna(0.0)


def _own(t: pd.DataFrame) -> pd.Series:
    return t.percentile == OWN_PENALTY


def _active(t: pd.DataFrame) -> pd.Series:
    return _own(t) & (t.ro_open + t.rbo_open > 0)


def _both_used(t: pd.DataFrame) -> pd.Series:
    return _own(t) & t.ro_utilisation.notna() & t.rbo_utilisation.notna()


def _service(t: pd.DataFrame) -> pd.Series:
    return lead(t.rbo_served, t.ro_served)


def _efficiency(t: pd.DataFrame) -> pd.Series:
    return lead(t.rbo_served * t.ro_cost, t.ro_served * t.rbo_cost)


def _omega(t: pd.DataFrame) -> pd.Series:
    return t.rbo_utilisation - t.ro_utilisation


def _differ(t: pd.DataFrame) -> pd.Series:
    """At the 0th and 100th percentiles the models agree, by Propositions 4 and 3."""
    return (t.percentile > 0) & (t.percentile < 100) & (_service(t).abs() > TIE)


def _growth(t: pd.DataFrame) -> pd.Series:
    keys = [key for key in ("seed", "percentile") if key in t]
    before = t.sort_values("gamma").groupby(keys)[["ro_cost", "rbo_cost"]].shift().loc[t.index]
    return np.minimum(lead(t.ro_cost, before.ro_cost), lead(t.rbo_cost, before.rbo_cost))


CLAIMS = {
    "cost_rises": Claim(
        "Fig. 5",
        "Cost rises with Γ",
        "Neither model's cost falls from one Γ to the next.",
        lambda t: _own(t) & (t.gamma > t.gamma.min()),
        _growth,
        every=True,
        theorem=True,
    ),
    "ro_cheaper": Claim(
        "Prop. 1, Fig. 5",
        "RO never costs more than RBO",
        "RO's cost is at most RBO's at every Γ.",
        _own,
        lambda t: lead(t.rbo_cost, t.ro_cost),
        every=True,
        theorem=True,
    ),
    "serves_more": Claim(
        "Fig. 5",
        "RBO serves more demand",
        "RBO serves strictly more at every Γ ≤ 3 at which a site opens.",
        lambda t: _active(t) & (t.gamma <= LOW_RISK),
        _service,
        every=True,
    ),
    "unit_cost": Claim(
        "Figs 6, 7, insight 1",
        "RBO's unit service cost is generally lower",
        "It is strictly lower at most of the Γ at which a site opens. Serving nothing counts as an "
        "infinite unit cost.",
        _active,
        _efficiency,
    ),
    "utilisation": Claim(
        "Fig. 8",
        "RBO's utilisation is higher",
        "RBO's ω is strictly higher at every Γ at which both models open a site.",
        _both_used,
        _omega,
        every=True,
    ),
    "same_sites": Claim(
        "Fig. 9",
        "At Γ = 2, RBO serves more from no more working sites",
        "At Γ = 2, RBO serves strictly more, and has no more working sites than RO.",
        lambda t: _active(t) & (t.gamma == 2),
        lambda t: _service(t).where(t.rbo_open - t.rbo_failed <= t.ro_open - t.ro_failed, 0.0),
    ),
    "ro_opens_more": Claim(
        "Fig. 10a",
        "RO generally opens more sites",
        "RO opens more in most of the cells in which the counts differ.",
        lambda t: ~_own(t) & (t.ro_open != t.rbo_open),
        lambda t: lead(t.ro_open, t.rbo_open),
    ),
    "low_risk": Claim(
        "Fig. 10b",
        "At low risk, RBO serves more",
        "RBO serves more in most of the cells with Γ ≤ 3 in which service differs.",
        lambda t: _differ(t) & (t.gamma <= LOW_RISK),
        _service,
    ),
    "high_risk": Claim(
        "Fig. 10b, insight 3",
        "At high risk and high penalty, RO serves more",
        "RO serves more in most of the cells with Γ ≥ 4 and ρ at or above the median in which "
        "service differs.",
        lambda t: _differ(t) & (t.gamma > LOW_RISK) & (t.percentile >= 50),
        lambda t: -_service(t),
    ),
    "low_penalty": Claim(
        "Insight 3",
        "At low risk and low penalty, RBO serves more",
        "RBO serves more in most of the cells with Γ ≤ 3 and ρ at or below the median in which "
        "service differs.",
        lambda t: _differ(t) & (t.gamma <= LOW_RISK) & (t.percentile <= 50),
        _service,
    ),
    "both_better": Claim(
        "Insight 2",
        "RBO improves both utilisation and service",
        "Both are strictly higher at most of the Γ at which both models open a site.",
        _both_used,
        lambda t: np.minimum(_omega(t), _service(t)),
    ),
    "nothing_opens": Claim(
        "Prop. 4, Fig. 10",
        "At the lowest penalty, nothing opens",
        "With ρ at the least unit cost, neither model opens a site at any Γ.",
        lambda t: t.percentile == 0,
        lambda t: -(t.ro_open + t.rbo_open),
        every=True,
        theorem=True,
    ),
    "models_agree": Claim(
        "Prop. 3, Fig. 10",
        "At the highest penalty, the models agree",
        "With ρ at the greatest unit cost, the two costs are equal at every Γ.",
        lambda t: t.percentile == 100,
        lambda t: -lead(t.ro_cost, t.rbo_cost).abs(),
        every=True,
        theorem=True,
    ),
}

# Taken one Γ at a time, the claim on service needs no limit to low risk.
AT_EACH_GAMMA = CLAIMS | {"serves_more": replace(CLAIMS["serves_more"], scope=_active)}

PATTERN = ("serves_more", "unit_cost", "utilisation")  # what the paper reports of Figs 5 to 8


def shows_pattern(table: pd.DataFrame) -> bool:
    return all(CLAIMS[key].holds(table) for key in PATTERN)
