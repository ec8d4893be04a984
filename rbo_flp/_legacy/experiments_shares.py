"""Shares in words, as earlier chapters call them."""

import math

import pandas as pd


def with_interval(row: pd.Series) -> str:
    if math.isnan(row["share"]):
        return "–"
    return f"{row['share']:.0%} ({100 * row['low']:.0f}–{100 * row['high']:.0f})"
