"""Pieces of the sentences that the chapters compute."""

from collections.abc import Iterable, Sequence
from itertools import groupby

import pandas as pd

from rbo_flp.book.experiments.claims import TIE


def listed_plainly(items: Sequence[str]) -> str:
    """For our own words. A reader's ids need `publish.text.listed`, which escapes them."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def counted(number: int, noun: str) -> str:
    """
    >>> counted(0, "site"), counted(1, "site"), counted(1200, "site")
    ('no site', '1 site', '1,200 sites')
    """
    return f"{number:,} {noun}s" if number > 1 else f"{number or 'no'} {noun}"


def percent(share: float) -> str:
    """Rounding never turns "nearly all" into "all", or "a few" into "none".

    >>> percent(0.534), percent(0.998), percent(1)
    ('53%', '99.8%', '100%')
    """
    nearly = 0 < share < 0.005 or 0.995 <= share < 1
    return f"{min(max(share, 0.001), 0.999):.1%}" if nearly else f"{share:.0%}"


def at_gammas(gammas: Iterable[int]) -> str:
    """
    >>> at_gammas([0, 1, 2, 3, 5, 6])
    'at Γ = 0 to 3, 5 and 6'
    """
    parts: list[str] = []
    for _, pairs in groupby(enumerate(gammas), lambda pair: pair[1] - pair[0]):
        run = [str(gamma) for _, gamma in pairs]
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return f"at Γ = {listed_plainly(parts)}" if parts else "at no Γ"


def by_sign(difference: pd.Series, above: str, below: str, equal: str) -> str:
    """One sentence for each sign that a relative difference, indexed by Γ, takes.

    >>> by_sign(pd.Series([0.2, 0.1, -1.0]), "RBO leads", "RO leads", "They tie")
    'RBO leads at Γ = 0 and 1. RO leads at Γ = 2.'
    """
    cases = {above: difference > TIE, below: difference < -TIE, equal: difference.abs() <= TIE}
    return " ".join(
        f"{words} {at_gammas(difference.index[where])}."
        for words, where in cases.items()
        if where.any()
    )
