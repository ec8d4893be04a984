"""Signed heatmaps, as in Fig. 10."""

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from rbo_flp.plots import style

SIGNED = LinearSegmentedColormap.from_list("signed", [style.RED, "white", style.BLUE], 255)
LOOK = {"fmt": "", "annot_kws": {"size": 9}, "linewidths": 0.5, "linecolor": "#ddd", "cbar": False}


def plot_heatmap(
    grid: pd.DataFrame,
    label: str,
    ax: Axes | None = None,
    *,
    notes: pd.DataFrame | None = None,
    reach: float | None = None,
    digits: int = 0,
) -> Axes:
    """Print a grid's values, on blue where positive and on red where negative: RBO − RO.

    `label` is the title, and the names of the grid's index and columns label the axes. `notes`
    adds a line of text to each value. The colours are at their darkest from ± `reach` on.
    """
    ax, reach = ax or style.panels()[0], reach or colour_reach(grid)
    text = grid.map(lambda value: _signed(value, digits))
    text = text if notes is None else text + "\n" + notes
    sns.heatmap(grid, ax=ax, vmin=-reach, vmax=reach, annot=text, cmap=SIGNED, **LOOK)
    ax.set_yticklabels(grid.index, rotation=0)
    ax.set_title(label, fontsize=11)
    return ax


def colour_reach(grid: pd.DataFrame) -> float:
    """Where the colours end. A few extreme values must not turn all the others white."""
    sizes = np.abs(grid.to_numpy(float))
    sizes = sizes[sizes > 1e-6]
    return float(min(sizes.max(), 3 * np.median(sizes))) if sizes.size else 1.0


def _signed(value: float, digits: int) -> str:
    return f"{value:+,.{digits}f}".replace("-", "−") if round(value, digits) else "0"
