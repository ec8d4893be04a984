"""Pictures of a result, or of a sweep."""

from rbo_flp.plots.gammas import plot_gammas
from rbo_flp.plots.limits import plot_limits
from rbo_flp.plots.network import plot_network
from rbo_flp.plots.tradeoff import plot_tradeoff

__all__ = ["plot_gammas", "plot_limits", "plot_network", "plot_tradeoff"]
