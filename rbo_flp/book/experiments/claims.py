"""The paper's claims on cost and service, each defined once, on the table of `compare`.

A case is one network, with one penalty, at one Γ. A claim names the cases that it speaks of, and
an effect that is positive where the paper is right.
"""

from collections.abc import Callable
from dataclasses import dataclass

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
    where: str  # the scope, in words
    scope: Column
    effect: Column
    theorem: bool = False  # then a tie agrees with it, and one exception refutes it

    def supported_by(self, effect: pd.Series) -> pd.Series:
        return effect > (-TIE if self.theorem else TIE)

    def cases(self, table: pd.DataFrame) -> pd.DataFrame:
        """The rows in scope, with their effect and whether the claim holds there."""
        cases = table.assign(effect=self.effect(table))[self.scope(table)]
        return cases.assign(holds=self.supported_by(cases.effect))


def lead(a: pd.Series, b: pd.Series) -> pd.Series:
    """(a − b) over the larger of the two, which stays defined when one of them is 0."""
    return ((a - b) / np.maximum(a, b)).fillna(0.0)


def _own(t: pd.DataFrame) -> pd.Series:
    return t.percentile == OWN_PENALTY


def _active(t: pd.DataFrame) -> pd.Series:
    return _own(t) & (t.ro_open + t.rbo_open > 0)


def _service(t: pd.DataFrame) -> pd.Series:
    return lead(t.rbo_served, t.ro_served)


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
        "Cost never falls as Γ grows",
        "every step in Γ",
        lambda t: _own(t) & (t.gamma > t.gamma.min()),
        _growth,
        theorem=True,
    ),
    "ro_cheaper": Claim(
        "Prop. 1",
        "RO never costs more than RBO",
        "every Γ",
        _own,
        lambda t: lead(t.rbo_cost, t.ro_cost),
        theorem=True,
    ),
    "models_agree": Claim(
        "Prop. 3",
        "At the highest penalty, the models cost the same",
        "every Γ, with ρ at the 100th percentile",
        lambda t: t.percentile == 100,
        lambda t: -lead(t.ro_cost, t.rbo_cost).abs(),
        theorem=True,
    ),
    "nothing_opens": Claim(
        "Prop. 4",
        "At the lowest penalty, nothing opens",
        "every Γ, with ρ at the 0th percentile",
        lambda t: t.percentile == 0,
        lambda t: -(t.ro_open + t.rbo_open),
        theorem=True,
    ),
    "serves_more": Claim(
        "Fig. 5",
        "At Table 2's penalty, RBO serves more",
        "Γ ≤ 3, where a site opens",
        lambda t: _active(t) & (t.gamma <= LOW_RISK),
        _service,
    ),
    "unit_cost": Claim(
        "Figs 6, 7, insight 1",
        "RBO generally costs less per unit served",
        "every Γ at which a site opens; serving nobody is an infinite cost per unit",
        _active,
        lambda t: lead(t.rbo_served * t.ro_cost, t.ro_served * t.rbo_cost),
    ),
    "utilisation": Claim(
        "Fig. 8",
        "RBO uses more of its capacity",
        "every Γ at which both models open a site",
        lambda t: _own(t) & _omega(t).notna(),
        _omega,
    ),
    "both_better": Claim(
        "insight 2",
        "RBO improves both utilisation and service",
        "every Γ at which both models open a site",
        lambda t: _own(t) & _omega(t).notna(),
        lambda t: np.minimum(_omega(t), _service(t)),
    ),
    "same_sites": Claim(
        "Fig. 9",
        "RBO serves more from no more working sites",
        "Γ = 2, where a site opens",
        lambda t: _active(t) & (t.gamma == 2),
        lambda t: _service(t).where(t.rbo_open - t.rbo_failed <= t.ro_open - t.ro_failed, 0.0),
    ),
    "ro_opens_more": Claim(
        "Fig. 10a",
        "RO generally opens more sites",
        "every Γ and percentile at which the numbers of sites differ",
        lambda t: ~_own(t) & (t.ro_open != t.rbo_open),
        lambda t: lead(t.ro_open, t.rbo_open),
    ),
    "low_risk": Claim(
        "Fig. 10b",
        "At low risk, RBO serves more",
        "Γ ≤ 3 and the three middle percentiles, where service differs",
        lambda t: _differ(t) & (t.gamma <= LOW_RISK),
        _service,
    ),
    "large_risk": Claim(
        "abstract",
        "At high risk, RO serves more",
        "Γ ≥ 4 and the three middle percentiles, where service differs",
        lambda t: _differ(t) & (t.gamma > LOW_RISK),
        lambda t: -_service(t),
    ),
    "low_penalty": Claim(
        "insight 3",
        "At low risk and low penalty, RBO serves more",
        "Γ ≤ 3 and the 25th and 50th percentiles, where service differs",
        lambda t: _differ(t) & (t.gamma <= LOW_RISK) & (t.percentile <= 50),
        _service,
    ),
    "high_risk": Claim(
        "Fig. 10b, insight 3",
        "At high risk and high penalty, RO serves more",
        "Γ ≥ 4 and the 50th and 75th percentiles, where service differs",
        lambda t: _differ(t) & (t.gamma > LOW_RISK) & (t.percentile >= 50),
        lambda t: -_service(t),
    ),
}
