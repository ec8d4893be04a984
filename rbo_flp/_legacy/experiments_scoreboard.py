"""The rows of the second release's landing page."""

import html
from typing import NamedTuple

import pandas as pd

from rbo_flp._legacy.experiments_claims import AT_EACH_GAMMA, CLAIMS
from rbo_flp._legacy.experiments_shares import by_gamma, each_gamma, in_words
from rbo_flp.book.timings.verdicts import table3_verdicts

SERVICE = ("serves_more", "unit_cost")
SITES = ("utilisation", "both_better", "same_sites", "ro_opens_more")
PENALTY = ("low_risk", "low_penalty", "high_risk")
BAR = '<br><meter value="{0.share}"></meter> {0.share:.0%} of {0.tested:,} at Γ = {0.gamma}'


class Row(NamedTuple):
    source: str
    says: str
    verdict: str
    found: str
    chapter: str = "study"
    bars: str = ""

    def markup(self) -> str:
        source, says, verdict, found = map(html.escape, self[:4])
        link = f'<a href="{self.chapter}.html">{source}</a>'
        return f"<td>{says} ({link})</td><td><b>{verdict}</b> {self.bars or found}</td>"


def proved(study: pd.DataFrame) -> list[Row]:
    rows = []
    for claim in (claim for claim in CLAIMS.values() if claim.theorem):
        holds = claim.by_draw(study)
        found = f"True in {holds.sum():,.0f} of {holds.count():,} draws."
        rows.append(Row(claim.source, claim.says, "proved" if holds.all() else "in doubt", found))
    return rows


def timed() -> list[Row]:
    rows = table3_verdicts().itertuples()
    return [Row(row.source, row.says, row.verdict, row.found, "table3") for row in rows]


def sampled(study: pd.DataFrame, keys: tuple[str, ...]) -> list[Row]:
    rows = []
    for key in keys:
        claim, often = CLAIMS[key], by_gamma(study, AT_EACH_GAMMA[key])
        verdict = in_words((often.share * often.tested).sum() / often.tested.sum())
        bars = "".join(map(BAR.format, often.itertuples()))
        rows.append(Row(claim.source, claim.says, verdict, each_gamma(study, key), bars=bars))
    return rows
