"""Stacked bars, under their earlier names."""

from typing import Any

from rbo_flp.book.figures.bars import plot_stacked as stacked
from rbo_flp.plots.style import BLUE, RED

PALE = "#dddddd"
LOOKS = {"rbo": ("RBO serves more", BLUE), "equal": ("the same", PALE), "ro": ("RO does", RED)}


def who_serves_more(shares: Any, xlabel: str = "share of draws (%)") -> Any:
    return stacked(100 * shares[list(LOOKS)], LOOKS, xlabel)
