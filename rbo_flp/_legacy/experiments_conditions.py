"""The grid's record and its summary, for the second release's chapters."""

from functools import partial

import pandas as pd

from rbo_flp._legacy.experiments_shares import outcomes
from rbo_flp.book.timings.records import recorded

recorded_conditions = partial(recorded, "study-conditions")


def gains(runs: pd.DataFrame) -> pd.DataFrame:
    point = ["paying", "capacity", "fixed"]
    gain = runs.assign(gain=runs.rbo_served - runs.ro_served).groupby(point).gain
    return outcomes(runs, point).sort_index().assign(gain=gain.mean(), margin=1.96 * gain.sem())
