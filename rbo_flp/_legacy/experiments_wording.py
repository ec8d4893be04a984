"""Pieces of sentences, as the second release's chapters call them."""

from collections.abc import Sequence

from rbo_flp.problem.checks import named


def listed_plainly(items: Sequence[str]) -> str:
    return named(items, None, empty="")
