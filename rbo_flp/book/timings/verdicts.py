"""The paper's claims about its algorithm, judged by the runs that finished."""

from pathlib import Path

import pandas as pd

from rbo_flp.book.timings import ddu, ratios
from rbo_flp.book.timings.records import recorded
from rbo_flp.results.wording import counted

LARGE_SAVING = -0.25  # the least that we would call a great speed-up


def table3_verdicts(folder: Path | str | None = None) -> pd.DataFrame:
    """The paper's claims about its algorithm, judged by the book's records or those in `folder`.

    The rows are ``ends``, ``ddu``, ``bottleneck`` and ``growth``. The columns are text:
    ``source``, ``says``, ``found``, and ``verdict``, which is "proved", "seen here",
    "not seen here" or "undecided".
    """
    return judge(recorded("table3", folder)[0], recorded("table3-ladder", folder)[0])


def judge(runs: pd.DataFrame, ladder: pd.DataFrame) -> pd.DataFrame:
    runs = runs.query("status == 'optimal' and repeat == 0 and method != 'screen'")
    ladder = ddu.informative(ladder).query("status == 'optimal'")
    kkt = ladder[ladder.formulation == "kkt"]
    longest = pd.concat([runs.iterations, ladder.iterations]).max()
    ends = f"Finished runs took at most {longest:.0f} iterations."
    claims = {
        "ends": ("Prop. 6", "Algorithm 1 ends", ends, "proved"),
        "ddu": ("Table 3", "DDU speeds C&CG up greatly", *_ddu(kkt)),
        "bottleneck": ("Section 4", "The subproblem is the bottleneck", *_bottleneck(runs, kkt)),
        "growth": ("Table 3", "Time grows with the sites", *_growth(runs)),
    }
    return pd.DataFrame(claims, ["source", "says", "found", "verdict"]).T


def verdict(seen: bool, refuted: bool) -> str:
    return "seen here" if seen else "not seen here" if refuted else "undecided"


def _ddu(kkt: pd.DataFrame) -> tuple[str, str]:
    effect = ratios.summary(ddu.factors(kkt, "ddu"))
    found = (
        f"On {effect.pairs:.0f} small networks, with HiGHS and our reconstruction of the paper's "
        f"formulation, DDU changes the time by {ratios.in_words(effect)}."
    )
    return found, verdict(seen=effect.high < LARGE_SAVING, refuted=effect.low > LARGE_SAVING)


def _bottleneck(runs: pd.DataFrame, kkt: pd.DataFrame) -> tuple[str, str]:
    """It must take clearly more than half of the time, or clearly less, at both scales."""
    small = ddu.subproblem_shares(kkt[kkt.variant == "plain"])
    large = ddu.subproblem_shares(runs.query("formulation == 'kkt' and method == 'ccg'"))
    found = f"In our reconstruction it takes {small.mean():.0%} of the time on {len(small)} small"
    if large.empty:
        found += " networks. No run finished at the paper's sizes."
    else:
        cases = counted(len(large), "case")
        found += f" networks, and {large.mean():.0%} in the {cases} of Table 3 that finished."
    intervals = [ratios.interval(small), ratios.interval(large)]
    return found, verdict(
        seen=all(low > 0.5 for low, _ in intervals),
        refuted=all(high < 0.5 for _, high in intervals),
    )


def _growth(runs: pd.DataFrame) -> tuple[str, str]:
    rows = runs.query("formulation == 'compact' and method == 'ccg'")
    seconds = rows.pivot(index="gamma", columns="size", values="seconds")
    seconds = seconds.reindex(columns=["6x40", "10x40", "20x30"]).dropna()
    if seconds.empty:
        return "No Γ finished at all three sizes.", "undecided"
    six, ten, twenty = seconds.sum()
    found = (
        f"Compact C&CG takes {ten / six:.1f} times as long at 10 sites as at 6, and "
        f"{twenty / six:.1f} times as long at 20 (one draw of each size, over the "
        f"{counted(len(seconds), 'value')} of Γ that all three finished)."
    )
    return found, verdict(seen=six < ten < twenty, refuted=twenty <= six)
