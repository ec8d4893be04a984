"""Figures that earlier chapters import, and today's draw for themselves."""

from functools import partial
from typing import Any

from rbo_flp.book.figures.curves import _mark_gammas, plot_curves
from rbo_flp.plots import plot_gammas, style

protection, by_gamma = plot_gammas, plot_curves
cost_against_service = partial(plot_curves, measure="cost", ylabel="total cost", against="served")


def ratios(table: Any) -> Any:
    ax, shown = style.panels(height=3.9)[0], table.dropna()
    ax.axline((1, 1), slope=1, color=style.RED, linestyle="--")
    ax.plot(shown.cost_ratio, shown.service_ratio, "o", color=style.BLUE)
    _mark_gammas(ax, shown.gamma, shown.cost_ratio, shown.service_ratio, (5, 5), "black")
    ax.set(xlabel="total cost, RBO / RO", ylabel="demand served, RBO / RO")
    return ax


def convergence(result: Any) -> Any:
    bounds = result.history[["upper_bound", "lower_bound"]]
    return bounds.plot(ax=style.panels()[0], marker="o", xlabel="iteration", ylabel="total cost")
