"""Figures. Only `plot_network` is part of the stable interface."""

from rbo_flp.plots.network import plot_network

__all__ = ["plot_network"]
