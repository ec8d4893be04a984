"""Parts of a whole as bars: in a figure, and small enough for a table's cell."""

import html
from collections.abc import Mapping

import pandas as pd
from matplotlib.axes import Axes

from rbo_flp.plots import style

PALE = "#dddddd"


def stacked(table: pd.DataFrame, looks: Mapping[str, tuple[str, str]], xlabel: str) -> Axes:
    """A bar for each row. `looks` gives the legend's text and the colour of each column."""
    ax = style.panels(height=1.4 + 0.36 * len(table))[0]
    rows, left = range(len(table)), pd.Series(0.0, table.index)
    longest = table[list(looks)].sum(axis=1).max()
    for column, (label, colour) in looks.items():
        widths = table[column]
        bars = ax.barh(rows, widths, 0.72, left, color=colour, label=label, edgecolor="white")
        texts = [f"{width:,.0f}" if width > longest / 14 else "" for width in widths]
        ink = "black" if colour in (PALE, style.YELLOW) else "white"
        ax.bar_label(bars, texts, label_type="center", color=ink, fontsize=9)
        left = left + widths
    ax.set_yticks(rows, [str(name) for name in table.index])
    ax.yaxis.set_major_formatter(lambda y, _: str(table.index[round(y)]))
    ax.set(xlabel=xlabel, xlim=(0, longest or 1), ylim=(len(table) - 0.5, -0.5))
    ax.xaxis.set_major_formatter(lambda x, _: f"{x:,.10g}")
    columns = 2 if len(looks) > 3 else 3
    ax.figure.legend(loc="outside upper center", ncols=columns, frameon=False, fontsize=9)
    return ax


def who_serves_more(shares: pd.DataFrame, xlabel: str = "share of draws (%)") -> Axes:
    """From the columns rbo, equal and ro."""
    looks = {
        "rbo": ("RBO serves more", style.BLUE),
        "equal": ("the same", PALE),
        "ro": ("RO serves more", style.RED),
    }
    return stacked(100 * shares[list(looks)], looks, xlabel)


def small_bars(shares: Mapping[str, float]) -> str:
    """Percentages, as HTML with its styles inline, so that a downloaded notebook shows it."""
    bars = []
    for name, share in shares.items():
        fill = f"linear-gradient(to top, {style.GREEN} {share:.1%}, {PALE} {share:.1%})"
        bars.append(
            '<span style="width:2.5em;text-align:center">'
            f"{min(100 * share, 100 if share == 1 else 99):.0f}"
            f'<span style="display:block;height:2.2em;margin:0 .45em;background:{fill}"></span>'
            f"{html.escape(name)}</span>"
        )
    return f'<span style="display:flex;font-size:.8em;white-space:nowrap">{"".join(bars)}</span>'
