"""Signed heatmaps, as in Fig. 10: red where RO's value is higher, blue where RBO's is."""

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.ticker import MaxNLocator

from rbo_flp.plots import style


def signed_heatmap(grid: pd.DataFrame, unit: str, digits: int = 0) -> Axes:
    """`grid` has a row for each percentile of the unit costs, and a column for each Γ."""
    ax, reach = style.panels(height=3.9)[0], float(grid.abs().max().max()) or 1.0
    text = grid.map(lambda v: f"{v:+,.{digits}f}".replace("-", "−") if round(v, digits) else "0")
    sns.heatmap(
        grid, ax=ax, vmin=-reach, vmax=reach, annot=text, fmt="", annot_kws={"size": 9},
        cmap=LinearSegmentedColormap.from_list("signed", [style.BLUE, "white", style.RED], 255),
        linewidths=0.5, linecolor="#dddddd",
        cbar_kws={"label": unit, "location": "top", "ticks": MaxNLocator(4, symmetric=True)},
    )  # fmt: skip
    ax.set_yticklabels([f"{percentile:g}" for percentile in grid.index], rotation=0)
    ax.set(xlabel=style.GAMMA_LABEL, ylabel="penalty ρ (percentile of unit costs)")
    return ax
