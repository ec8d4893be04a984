"""Parts of a whole, as bars."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

from rbo_flp.plots import style


def plot_stacked(table: pd.DataFrame, looks: Mapping[str, tuple[str, str]], xlabel: str) -> Axes:
    """A bar for each row. `looks` gives the legend's text and the colour of each column."""
    ax = style.panels(height=1.4 + 0.36 * len(table))[0]
    rows, left = range(len(table)), pd.Series(0.0, table.index)
    longest = table[list(looks)].sum(axis=1).max()
    for column, (label, colour) in looks.items():
        widths = table[column]
        bars = ax.barh(rows, widths, 0.72, left, color=colour, label=label, edgecolor="white")
        texts = [f"{width:,.0f}" if width > longest / 14 else "" for width in widths]
        # The eye takes most of a colour's lightness from its green.
        ink = "black" if to_rgb(colour)[1] > 0.7 else "white"
        ax.bar_label(bars, texts, label_type="center", color=ink, fontsize=9)
        left = left + widths
    ax.set_yticks(rows, [str(name) for name in table.index])
    ax.yaxis.set_major_formatter(lambda y, _: str(table.index[round(y)]))
    ax.set(xlabel=xlabel, xlim=(0, longest or 1), ylim=(len(table) - 0.5, -0.5))
    ax.xaxis.set_major_formatter(lambda x, _: f"{x:,.10g}")
    columns = 2 if len(looks) > 3 else 3
    ax.figure.legend(loc="outside upper center", ncols=columns, frameon=False, fontsize=9)
    return ax
