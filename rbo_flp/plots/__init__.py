"""Pictures of a result, or of a sweep."""

from rbo_flp.plots.gammas import plot_gammas
from rbo_flp.plots.limits import plot_limits
from rbo_flp.plots.network import plot_network

__all__ = ["plot_gammas", "plot_limits", "plot_network"]
