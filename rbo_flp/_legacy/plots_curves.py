"""Figures under their earlier names."""

from rbo_flp.plots import plot_gammas

protection = plot_gammas
