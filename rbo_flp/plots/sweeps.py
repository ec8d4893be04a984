"""What each level of protection costs, and what one more site or more budget buys."""

import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from rbo_flp.plots import style
from rbo_flp.problem.errors import InputError
from rbo_flp.results.summary import model_name, varied_limit

AXIS = {
    "Γ": "Γ (failures at once)",
    "Sites": "number of open sites",
    "Min sites": "fewest sites allowed",
    "Max sites": "most sites allowed",
    "Budget": "budget for fixed costs (money)",
}
SYMBOLS = {"gamma": "Γ", "penalty": "ρ"}


def plot_gammas(sweep: pd.DataFrame) -> Axes:
    """Draw the cost and the worst-case service at each Γ, from the table of :func:`~rbo_flp.sweep`.

    The cost is that of the worst case or, if the sweep had a `normal_weight`, the objective. A
    dotted line is the same designs' cost in a normal year. Where a row is not proven optimal, a
    bar reaches down to its lower bound. Returns the upper of the two axes.
    """
    if varied_limit(sweep):
        raise InputError("This sweep varies a limit, so draw it with plot_limits.")
    return _draw(sweep, "gamma", "Γ", pyplot=True)


def plot_limits(sweep: pd.DataFrame) -> Axes:
    """As :func:`plot_gammas`, for a sweep that varied the number of sites or the budget."""
    if not (varied := varied_limit(sweep)):
        raise InputError("This sweep varies no limit. Give it a list, as in n_sites=range(1, 6).")
    return _draw(sweep, *varied, pyplot=True)


def sweep_png(sweep: pd.DataFrame) -> bytes:
    return style.png_bytes(_draw(sweep, *varied_limit(sweep) or ("gamma", "Γ"), pyplot=False))


def _draw(sweep: pd.DataFrame, x: str, heading: str, pyplot: bool) -> Axes:
    cost, service = style.panels(2, height=5.4, pyplot=pyplot, sharex=True)
    measure = "objective" if sweep.normal_weight.any() else "total_cost"
    others = [name for name in SYMBOLS if name != x]
    settings = [name for name in others if sweep[name].nunique() > 1]
    for number, (_, group) in enumerate(sweep.groupby(others, dropna=False)):
        for model, rows in group.sort_values(x).groupby("model", sort=False):
            look = dict(style.LINE[model])
            look["label"] = model_name(model, sweep.attrs.get("operator"))
            if settings:  # the marker and the dash still tell the models apart
                look["color"] = colormaps["tab10"](number % 10)
            look["label"] += "".join(f", {SYMBOLS[s]} = {rows[s].iloc[0]:g}" for s in settings)
            cost.plot(rows[x], rows[measure], **look)
            cost.plot(rows[x], rows.normal_cost, ":", color=look["color"], linewidth=1.2)
            service.plot(rows[x], rows.served, **look)
            unproven = rows[rows.gap > 0]
            cost.vlines(unproven[x], unproven.lower_bound, unproven[measure], look["color"])

    cost.plot([], [], ":", color=style.GREY, label="in a normal year")
    if (sweep.gap > 0).any():
        cost.plot([], [], "|", color=style.GREY, markersize=11, label="down to the lower bound")
    impossible = sweep[x][sweep.status == "infeasible"].unique()
    for ax in (cost, service) if len(impossible) else ():
        foot, look = [0.04] * len(impossible), {"color": style.GREY, "label": "no design allowed"}
        ax.plot(impossible, foot, "x", transform=ax.get_xaxis_transform(), **look)
    cost.set(ylabel=f"{'weighted' if measure == 'objective' else 'worst-case'} cost (money)")
    service.set(ylabel="worst-case service (units)", xlabel=AXIS[heading])
    ticks = MaxNLocator(5) if x == "budget" else MaxNLocator(10, integer=True, min_n_ticks=1)
    service.xaxis.set_major_locator(ticks)
    service.xaxis.set_major_formatter(style.tick)
    cost.figure.legend(
        *cost.get_legend_handles_labels(),
        loc="outside upper center",
        ncols=3,
        frameon=False,
        fontsize=9,
        title=f"Γ = {sweep.gamma.iloc[0]}" if x != "gamma" and "gamma" not in settings else None,
    )
    return cost
