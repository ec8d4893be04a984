"""Pictures of a network, a result, a sweep or a trade-off."""

from rbo_flp.plots.network import plot_network
from rbo_flp.plots.sweeps import plot_gammas, plot_limits
from rbo_flp.plots.tradeoff import plot_tradeoff

__all__ = ["plot_gammas", "plot_limits", "plot_network", "plot_tradeoff"]
