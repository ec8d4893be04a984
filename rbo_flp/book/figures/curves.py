"""RO against RBO as Γ grows (Figs 5 to 8), and bounds as they converge."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from rbo_flp.plots import style
from rbo_flp.results.result import Result


def by_gamma(table: pd.DataFrame, measure: str, ylabel: str) -> Axes:
    """One measure of a comparison table, whose columns are named like ro_cost and rbo_cost."""
    ax = style.panels()[0]
    for model, look in style.LINE.items():
        ax.plot(table.gamma, table[f"{model}_{measure}"], **look)
    ax.set(xlabel=style.GAMMA_LABEL, ylabel=ylabel, xticks=sorted(set(table.gamma)))
    ax.legend(frameon=False)
    return ax


def cost_against_service(table: pd.DataFrame) -> Axes:
    """Fig. 5."""
    ax = style.panels(height=3.9)[0]
    for (model, look), offset in zip(style.LINE.items(), [(-5, -11), (5, 5)]):
        x, y = table[f"{model}_served"], table[f"{model}_cost"]
        ax.plot(x, y, **look)
        _mark_gammas(ax, table.gamma, x, y, offset, look["color"])
    ax.set(xlabel="demand served (units)", ylabel="total cost (money)")
    ax.margins(0.1)
    ax.legend(frameon=False, title="numbers: Γ")
    return ax


def ratios(table: pd.DataFrame) -> Axes:
    """Fig. 7, from the columns cost_ratio and service_ratio."""
    ax, shown = style.panels(height=3.9)[0], table.dropna()
    ax.axline((1, 1), slope=1, color=style.RED, linestyle="--", label="service ratio = cost ratio")
    ax.plot(shown.cost_ratio, shown.service_ratio, "o", color=style.BLUE)
    _mark_gammas(ax, shown.gamma, shown.cost_ratio, shown.service_ratio, (5, 5), "black")
    ax.set(xlabel="total cost, RBO / RO", ylabel="demand served, RBO / RO")
    ax.margins(0.12)
    ax.legend(frameon=False)
    return ax


def convergence(result: Result) -> Axes:
    ax, history = style.panels()[0], result.history
    ax.plot(history.index, history.upper_bound, "v-", color="black", label="upper bound")
    ax.plot(history.index, history.lower_bound, "^--", color=style.GREEN, label="lower bound")
    ax.set(xlabel="iteration", ylabel="total cost (money)")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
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
