"""The proven gap against time, for several methods on several networks."""

import math

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rbo_flp.plots import style

LOOKS = [("black", "-"), (style.YELLOW, "--"), (style.GREEN, ":")]
FIRST_SECOND = 0.1


def plot_gaps(traces: pd.DataFrame, least: float) -> Axes:
    """One panel for each network. The columns are network, method, seconds and gap."""
    networks, methods = traces.network.unique(), traces.method.unique()
    rows = math.ceil((len(networks) + 1) / 2)  # one more panel, for the legend
    figure = Figure(figsize=(style.WIDTH, 1.75 * rows), layout="constrained")
    axes = figure.subplots(rows, 2, sharex=True, sharey=True).ravel()
    for ax, network in zip(axes, networks):
        for method, (colour, line) in zip(methods, LOOKS):
            run = traces[(traces.network == network) & (traces.method == method)]
            seconds, gap = [0, *run.seconds], [100, *100 * run.gap.clip(lower=0.8 * least)]
            ax.step(seconds, gap, where="post", color=colour, ls=line, label=method)
            ax.plot(seconds[-1], gap[-1], "o", color=colour, markersize=3.5)
        ax.set(xscale="log", yscale="log", ylim=(60 * least, 140))
        ax.set_xlim(FIRST_SECOND, 1.3 * traces.seconds.max())
        ax.set_title(network.replace("\n", ", "), fontsize=10)
        ax.xaxis.set_major_formatter("{x:g}")
        ax.yaxis.set_major_formatter("{x:g}")
        ax.tick_params(labelbottom=True)
        ax.spines[["top", "right"]].set_visible(False)
    for ax in axes[len(networks) :]:
        ax.set_axis_off()
    axes[-1].legend(*axes[0].get_legend_handles_labels(), loc="center", frameon=False)
    figure.supxlabel("time (s)", fontsize=10)
    figure.supylabel("proven gap (%)", fontsize=10)
    return axes[0]
