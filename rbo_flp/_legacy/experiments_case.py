"""`Case`, with what only earlier chapters ask of it."""

from itertools import count

import pandas as pd

from rbo_flp._legacy.experiments_claims import CLAIMS, PATTERN
from rbo_flp.book.experiments import case
from rbo_flp.book.experiments.comparison import compare
from rbo_flp.problem.recipe import paper_instance


def first_seed_with_pattern() -> int:
    tables = ((seed, compare(paper_instance(seed=seed), range(7))) for seed in count())
    return next(seed for seed, table in tables if all(CLAIMS[k].holds(table) for k in PATTERN))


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
