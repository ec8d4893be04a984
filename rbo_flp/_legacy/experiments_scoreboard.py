"""The landing page's rows: each claim of the paper in plain words, and what became of it."""

import html
from typing import NamedTuple

import pandas as pd

from rbo_flp.api import evaluate
from rbo_flp.book import toys
from rbo_flp.book.experiments import shares
from rbo_flp.book.experiments.claims import AT_EACH_GAMMA, CLAIMS
from rbo_flp.book.figures.bars import small_bars
from rbo_flp.book.prose.wording import at_gammas
from rbo_flp.book.timings import table3
from rbo_flp.ccg import build_subproblem

# For each claim: its words, for a reader who has seen only the landing page, and its chapter.
THEOREMS = {
    "ro_cheaper": ("RO never costs more than RBO", "propositions"),
    "cost_rises": ("Cost never falls as Γ grows", "risk"),
    "models_agree": ("With a very high penalty, RO and RBO cost the same", "propositions"),
    "nothing_opens": ("With a very low penalty, nothing is built", "propositions"),
}
SERVICE = {
    "serves_more": ("RBO serves more demand", "risk"),
    "unit_cost": ("RBO costs less for each unit served", "risk"),
}
SITES = {
    "utilisation": ("RBO's sites are fuller", "capacity"),
    "both_better": ("RBO's sites are fuller, and it serves more", "capacity"),
    "same_sites": ("RBO serves more, with no more working sites", "capacity"),
    "ro_opens_more": ("Where the numbers of sites differ, RO opens more", "penalty"),
}
PENALTY = {
    "low_risk": ("With few failures, RBO serves more", "penalty"),
    "low_penalty": ("With few failures and a low penalty, RBO serves more", "penalty"),
    "high_risk": ("With many failures and a high penalty, RO serves more", "penalty"),
}


class Row(NamedTuple):
    source: str
    says: str
    verdict: str
    found: str
    chapter: str
    bars: str = ""

    def markup(self) -> str:
        says, verdict, found = map(html.escape, (self.says, self.verdict, self.found))
        link = f'<a href="{self.chapter}.html">{html.escape(self.source)}</a>'
        evidence = self.bars or found
        return f'<td style="width:40%">{says} ({link})</td><td><b>{verdict}</b>\n{evidence}</td>'


def proved(study: pd.DataFrame) -> list[Row]:
    """The propositions, each with a computation that could have contradicted it."""
    rows = []
    for key, (says, chapter) in THEOREMS.items():
        holds = CLAIMS[key].by_draw(study)
        found = f"True in {holds.sum():,.0f} of {holds.count():,} draws."
        rows.append(Row(CLAIMS[key].source, says, _proof(holds.all()), found, chapter))
    small, design = toys.three_sites(), ["A", "C"]
    truth = evaluate(small, design, 1).total_cost
    for source, says, ddu in [
        ("Prop. 5", "The worst failures can be found by one integer programme", False),
        ("Prop. 7", "Closed sites can be left out of that search", True),
    ]:
        model = build_subproblem(small, design, 1, formulation="kkt", ddu=ddu)
        same = abs(toys.optimum(model) - truth) < 1e-4
        found = f"On a small case, it {'finds' if same else 'misses'} the true worst case."
        rows.append(Row(source, says, _proof(same), found, "algorithm"))
    return rows


def timed() -> list[Row]:
    return [
        Row(each.source, each.says, each.verdict, each.found, "table3")
        for each in table3.findings().values()
    ]


def sampled(study: pd.DataFrame, claims: dict[str, tuple[str, str]]) -> list[Row]:
    """A bar for each Γ."""
    rows = []
    for key, (says, chapter) in claims.items():
        often = shares.by_gamma(study, AT_EACH_GAMMA[key]).set_index("gamma")
        bars = small_bars({f"Γ={gamma}": share for gamma, share in often.share.items()})
        found = shares.each_gamma(study, key)
        rows.append(Row(CLAIMS[key].source, says, in_words(often), found, chapter, bars))
    return rows


def in_words(often: pd.DataFrame) -> str:
    """One verdict for the shares at several Γ. A majority must be clear of its margin of error.

    >>> in_words(pd.DataFrame({"low": [0.57, 0.49, 0.40], "high": [0.63, 0.55, 0.46]}))
    'clearly over half the draws at Γ = 0 only'
    """
    majority = often.low > 0.5
    if often.low.min() >= 0.95:
        return "almost always"
    if majority.all():
        return "over half the draws"
    if majority.any():
        return f"clearly over half the draws {at_gammas(often.index[majority])} only"
    return "under half the draws" if often.high.max() < 0.5 else "about half the draws at best"


def _proof(confirmed: bool) -> str:
    return "proved" if confirmed else "in doubt"
