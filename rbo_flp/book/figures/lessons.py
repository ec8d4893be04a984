"""Pictures of a network with a handful of sites: its shipments, its game and its iterations."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from rbo_flp.book.figures.diagrams import draw_customer, draw_site
from rbo_flp.plots import style
from rbo_flp.results.result import Result

_SPACING, _DROP = 3.0, 1.9  # between neighbours, and from the sites down to the customers


def plot_shipments(results: Mapping[str, Result]) -> Axes:
    """Who ships what to whom in a toy, with one panel for each title."""
    axes = style.panels(len(results), height=2.35 * len(results))
    for ax, (title, result) in zip(axes, results.items()):
        _network(ax, result, title)
    return axes[0]


def plot_game(costs: pd.DataFrame) -> Axes:
    """A `cost_table`, with each row's maximum shaded and the least of those framed."""
    ax, worst = style.panels(height=3.5)[0], costs.max(axis=1)
    for (row, column), cost in np.ndenumerate(costs.to_numpy()):
        ax.text(column, row, f"{cost:g}", ha="center", va="center", fontsize=11)
        if np.isclose(cost, worst.iloc[row]):
            edge = "k" if np.isclose(cost, worst.min()) else "none"
            corner = (column - 0.4, row - 0.42)
            ax.add_patch(Rectangle(corner, 0.8, 0.84, fc="#dddddd", ec=edge, lw=2))
    ax.set(xlim=(-0.5, costs.shape[1] - 0.5), ylim=(len(costs) - 0.5, -0.6))
    ax.set_xticks(range(costs.shape[1]), costs.columns)
    ax.set_yticks(range(len(costs)), costs.index)
    ax.set(xlabel="sites that fail", ylabel="sites that open")
    ax.xaxis.set_label_position("top")
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ax.spines[:].set_visible(False)
    return ax


def plot_iteration(costs: pd.DataFrame, steps: Sequence[Result]) -> Axes:
    """An iteration of C&CG on a toy: what the master believes, and what the subproblem finds.

    `costs` is a `cost_table`. `steps` has each design so far, under its worst failure.
    """
    bars, below = style.panels(2, height=4.9)
    known = ["none", *(_name(step.disrupted) for step in steps[:-1])]
    estimates, latest = costs[known].max(axis=1), steps[-1]
    colour, upper = style.COLOUR[latest.model], min(step.total_cost for step in steps)

    shades = [colour if name == _name(latest.open) else "#cccccc" for name in costs.index]
    bars.bar(costs.index, estimates, color=shades)
    for at, (estimate, shade) in enumerate(zip(estimates, shades)):
        ink = "w" if shade == colour else "k"
        bars.text(at, 0.2 * estimates.min(), f"{estimate:g}", ha="center", color=ink)
    tried = [_name(step.open) for step in steps]
    bars.plot(tried, [step.total_cost for step in steps], "kv", label="true cost")
    bars.axhline(upper, color="k", lw=1, label=f"UB = {upper:g}")
    bars.axhline(estimates.min(), color=colour, ls="--", label=f"LB = {estimates.min():g}")
    bars.set(xlabel="sites that open", ylabel="total cost", ylim=(0, 1.3 * costs.max(axis=None)))
    bars.legend(ncols=3, frameon=False, loc="upper center", borderpad=0, columnspacing=1)
    _title(bars, f"Master {len(steps)} knows the failures: {', '.join(known)}")
    _network(below, latest, f"Subproblem {len(steps)}: the worst case costs {latest.total_cost:g}")
    return bars


def _name(sites: Sequence[str]) -> str:
    return "".join(sites) or "none"


def _title(ax: Axes, text: str) -> None:
    ax.set_title(text, loc="left", fontsize=11, weight="bold")


def _network(ax: Axes, result: Result, title: str) -> None:
    """Sites in a row above the customers. A route in use shows its quantity and unit cost."""
    instance, colour = result.instance, style.COLOUR[result.model]
    for j, site in enumerate(result.sites.itertuples()):
        state = draw_site(ax, (_SPACING * j, 0), site)
        ax.text(_SPACING * j, 0.55, f"{style.label(site.Index)}: {state}", ha="center")
    for i, customer in enumerate(result.customers.itertuples()):
        draw_customer(ax, (_SPACING * i, -_DROP), customer)
        name = f"town {style.label(customer.Index)}"
        ax.text(_SPACING * i, -_DROP - 0.42, name, ha="center", va="top")
    for flow in result.flows.itertuples():
        i, j = (
            instance.customer_ids.index(flow.customer),
            instance.facility_ids.index(flow.facility),
        )
        ax.plot([_SPACING * j, _SPACING * i], [0, -_DROP], color=colour, lw=2, zorder=1)
        middle, text = _SPACING * (i + j) / 2, f"{flow.quantity:g} × {instance.cost[i, j]:g}"
        backing = {"fc": "w", "ec": "none", "pad": 1.5}
        ax.text(middle, -_DROP / 2, text, ha="center", va="center", color=colour, bbox=backing)
    width = _SPACING * (max(instance.cost.shape) - 1)
    ax.set(xlim=(-1.4, width + 1.4), ylim=(-_DROP - 0.8, 0.95), aspect=1)
    ax.set_axis_off()
    _title(ax, title)
