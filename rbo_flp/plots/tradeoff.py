"""What a cheaper worst case costs in a normal year."""

import pandas as pd
from matplotlib.axes import Axes

from rbo_flp.plots import style
from rbo_flp.plots.labels import place
from rbo_flp.results.wording import counted


def plot_tradeoff(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Draw the designs of :func:`~rbo_flp.tradeoff`: worst-case against normal cost.

    Each is labelled with its number of sites, and is hollow if it is not proven to be best for
    some weight. Returns the axes.
    """
    if ax is None:
        ax = style.panels(height=3.8, pyplot=True)[0]
    points = table[["normal_cost", "total_cost"]].to_numpy()
    proven = (table.status == "optimal").to_numpy()
    ax.plot(*points.T, ":", color=style.GREY)
    ax.plot(*points[proven].T, "o", color=style.BLUE)
    if not proven.all():
        ax.plot(*points[~proven].T, "o", color=style.BLUE, mfc="white", label="not proven")
        ax.legend(frameon=False, loc="upper right")
    if not table.attrs.get("proven", True):
        ax.set_title("The search stopped early: designs may be missing", fontsize=10)
    ax.set(xlabel="cost in a normal year (money)", ylabel="worst-case cost (money)")
    ax.margins(0.12)
    ax.locator_params(axis="x", nbins=4)
    ax.xaxis.set_major_formatter(style.tick)
    labels = [counted(len(sites), "site") for sites in table.open]
    place(ax, points, dict(enumerate(labels)))
    return ax
