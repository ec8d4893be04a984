"""Pieces of the sentences that the chapters compute."""

import re
from collections.abc import Iterable
from itertools import groupby
from typing import Any

import pandas as pd

from rbo_flp.book.experiments.claims import TIE
from rbo_flp.problem.checks import named
from rbo_flp.results.wording import counted as counted  # for the chapters
from rbo_flp.results.wording import printable


def plain(text: str) -> str:
    """A reader's text, safe inside Markdown."""
    return re.sub(r"[!-/:-@\[-`{-~]", lambda m: f"&#{ord(m[0])};", printable(text))


def listed(items: Iterable[Any], empty: str = "none") -> str:
    """Items as a sentence lists them. They stay text, whatever Markdown they look like.

    >>> listed("ABC"), listed([], "nothing")
    ('A, B and C', 'nothing')
    """
    return named((plain(str(item)) for item in items), None, empty)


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
    return f"at Γ = {named(parts, None)}" if parts else "at no Γ"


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
