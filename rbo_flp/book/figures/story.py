"""The landing page's picture."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from rbo_flp.plots import style
from rbo_flp.plots.geography import canvas
from rbo_flp.results.result import Result


def plot_story(ro: Result, rbo: Result, titles: list[str]) -> Axes:
    """Four small maps: a design, its failures, and what two operators then ship."""
    view, demand = canvas(ro.instance), ro.instance.demand
    failed = np.isin(ro.instance.facility_ids, ro.disrupted)
    area = 45 / (demand.max() or 1)
    axes = Figure(figsize=(style.WIDTH, 2.85), layout="constrained").subplots(2, 2).ravel()
    for step, (ax, title, result) in enumerate(zip(axes, titles, [None, None, ro, rbo])):
        ax.add_collection(LineCollection(view.borders, colors="#ddd", linewidths=0.4, zorder=0))
        ax.scatter(*view.customers.T, area * demand, "w", edgecolors=style.GREY, linewidths=0.4)
        colour, lost = style.COLOUR[result.model] if result else "black", failed & (step > 0)
        if result:
            i, j = np.nonzero(result._x)
            routes = list(np.stack([view.sites[j], view.customers[i]], axis=1))
            ax.add_collection(LineCollection(routes, colors=colour, linewidths=0.8, zorder=0.5))
            ax.scatter(*view.customers.T, area * result._u, style.YELLOW, linewidths=0)
        ax.plot(*view.sites[ro._y & ~lost].T, "s", color=colour, mec="w", ms=7)
        ax.plot(*view.sites[lost].T, ms=11, **style.FAILED)
        ax.set(xlim=(view.low[0], view.high[0]), ylim=(view.low[1], view.high[1]))
        ax.set_aspect(view.aspect)
        ax.set_title(title, fontsize=9.5, color=colour, pad=2)
        ax.set_axis_off()
    return axes[0]
