"""The claims, with the tests that earlier chapters print and apply."""

from dataclasses import dataclass, replace

import pandas as pd

from rbo_flp.book.experiments import claims

PATTERN = ("serves_more", "unit_cost", "utilisation")


@dataclass(frozen=True)
class Claim(claims.Claim):
    every: bool = False
    cells = claims.Claim.cases

    @property
    def rule(self) -> str:
        return f"It is true in {'all' if self.every else 'most'} of these cases: {self.where}."

    def by_draw(self, table: pd.DataFrame) -> pd.Series:
        share = self.cases(table).groupby("seed").holds.mean()
        verdict = share == 1 if self.every else share > 0.5
        return verdict.astype(float).reindex(table.seed.unique())

    def holds(self, table: pd.DataFrame) -> bool | None:
        verdict = self.by_draw(table.assign(seed=0)).iloc[0]
        return None if pd.isna(verdict) else bool(verdict)


CLAIMS = {
    key: Claim(**vars(claim), every=claim.theorem or key in ("serves_more", "utilisation"))
    for key, claim in claims.CLAIMS.items()
    if key != "large_risk"
}
AT_EACH_GAMMA = CLAIMS | {"serves_more": replace(CLAIMS["serves_more"], scope=claims._active)}
