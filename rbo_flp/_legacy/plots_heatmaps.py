"""Heatmaps, under their earlier names."""

from typing import Any

from rbo_flp.book.figures.heatmaps import SIGNED, plot_heatmap


def signed_heatmap(grid: Any, unit: str, digits: int = 0) -> Any:
    named = grid.rename_axis(index="penalty ρ (percentile of unit costs)", columns="Γ")
    ax = plot_heatmap(named, unit, digits=digits)
    ax.collections[0].set_cmap(SIGNED.reversed())  # these grids are RO − RBO
    return ax


def gain_panel(ax: Any, gain: Any, notes: Any, reach: float) -> None:
    plot_heatmap(gain, "", ax, notes=notes, reach=reach)
