"""RO against RBO as Γ grows (Figs 5 to 8)."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from rbo_flp.plots import style


def plot_curves(table: pd.DataFrame, measure: str, ylabel: str, against: str = "gamma") -> Axes:
    """One measure in a table from `compare`, such as "cost", against "gamma" or "served"."""
    ax = style.panels(height=3.6)[0]
    for (model, look), offset in zip(style.LINE.items(), [(-5, -11), (5, 5)]):
        x = table.gamma if against == "gamma" else table[f"{model}_{against}"]
        y = table[f"{model}_{measure}"]
        ax.plot(x, y, **look)
        if against != "gamma":
            _mark_gammas(ax, table.gamma, x, y, offset, look["color"])
    if against == "gamma":
        ax.set(xlabel=style.GAMMA_LABEL, xticks=sorted(set(table.gamma)))
    else:
        ax.set(xlabel=f"demand {against} (units)", xmargin=0.1, ymargin=0.1)
    ax.set_ylabel(ylabel)
    ax.legend(frameon=False)
    return ax


def _mark_gammas(
    ax: Axes, gammas: pd.Series, x: pd.Series, y: pd.Series, offset: tuple[int, int], colour: str
) -> None:
    """Points that coincide share one label."""
    points = pd.DataFrame({"gamma": gammas, "x": np.round(x, 6), "y": np.round(y, 6)})
    for at, group in points.groupby(["x", "y"]):
        text, side = ", ".join(map(str, group.gamma)), "left" if offset[0] > 0 else "right"
        ax.annotate(text, at, offset, textcoords="offset points", color=colour, ha=side, fontsize=9)
