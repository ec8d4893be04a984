"""`Case`, with what only earlier chapters ask of it."""

import pandas as pd

from rbo_flp.book.experiments import case
from rbo_flp.book.experiments.claims import CLAIMS


class Case(case.Case):
    def verdict(self, key: str, table: pd.DataFrame) -> str:
        """A claim and its test in a box."""
        claim = CLAIMS[key]
        cells, holds = claim.cells(table), claim.holds(table)
        lead = "On your network" if self.is_own else f"The paper's claim ({claim.source})"
        outcome = {
            True: "**True here**",
            False: "**Not true here**",
            None: "**Not testable here**: there is no such case",
        }[holds]
        tally = f": it holds in {cells.holds.sum()} of {len(cells)} cases" if len(cells) > 1 else ""
        return f"> {lead}: *{claim.says}.* The test: {claim.rule} {outcome}{tally}.\n\n"
