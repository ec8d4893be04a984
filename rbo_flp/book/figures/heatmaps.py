"""Signed heatmaps, as in Fig. 10: red where RO's value is higher, blue where RBO's is."""

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.ticker import MaxNLocator

from rbo_flp.plots import style

RBO_TO_RO = LinearSegmentedColormap.from_list("signed", [style.BLUE, "white", style.RED], 255)
CELLS = {"fmt": "", "annot_kws": {"size": 9}, "linewidths": 0.5, "linecolor": "#dddddd"}


def signed_heatmap(grid: pd.DataFrame, unit: str, digits: int = 0) -> Axes:
    """RO − RBO, with a row for each percentile of the unit costs and a column for each Γ."""
    ax, reach = style.panels(height=3.9)[0], colour_reach(grid)
    bar = {"label": unit, "location": "top", "ticks": MaxNLocator(4, symmetric=True)}
    bar["extend"] = "both" if grid.abs().max().max() > reach else "neither"
    text = grid.map(lambda value: signed(value, digits))
    sns.heatmap(
        grid, ax=ax, vmin=-reach, vmax=reach, annot=text, cmap=RBO_TO_RO, cbar_kws=bar, **CELLS
    )
    ax.set_yticklabels([f"{percentile:g}" for percentile in grid.index], rotation=0)
    ax.set(xlabel=style.GAMMA_LABEL, ylabel="penalty ρ (percentile of unit costs)")
    return ax


def gain_panel(ax: Axes, gain: pd.DataFrame, notes: pd.DataFrame, reach: float) -> None:
    """RBO − RO, so that blue is positive, with a second line of text in each cell."""
    text = gain.map(signed) + "\n" + notes
    colours = RBO_TO_RO.reversed()
    sns.heatmap(gain, ax=ax, vmin=-reach, vmax=reach, annot=text, cmap=colours, cbar=False, **CELLS)
    ax.set_yticklabels(gain.index, rotation=0)


def colour_reach(grid: pd.DataFrame) -> float:
    """Where the colours end. A few extreme cells must not turn all the others white."""
    sizes = np.abs(grid.to_numpy(float))
    sizes = sizes[sizes > 1e-6]
    return float(min(sizes.max(), 3 * np.median(sizes))) if sizes.size else 1.0


def signed(value: float, digits: int = 0) -> str:
    return f"{value:+,.{digits}f}".replace("-", "−") if round(value, digits) else "0"
