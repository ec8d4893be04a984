"""A network on a map. Without coordinates it is a flow diagram or, if large, a bar chart."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from rbo_flp.plots import style
from rbo_flp.plots.geography import Canvas, canvas, has_map
from rbo_flp.plots.labels import MOST_LABELS, Names, place
from rbo_flp.plots.loads import MOST_BARS, by_importance, draw_loads, events_shown
from rbo_flp.problem.checks import Floats
from rbo_flp.problem.instance import Instance, site_mask
from rbo_flp.results.result import Result
from rbo_flp.results.summary import model_name
from rbo_flp.results.wording import rounded, share

MANY_SITES = 50  # from here on, a map's markers are smaller
MANY_LABELS = 20  # past this many open sites, a map is larger


def plot_network(result: Result | Instance, ax: Axes | None = None) -> Axes:
    """Draw a result's sites, failures, events, flows and unmet demand, as in the paper's Fig. 9.

    Given an :class:`~rbo_flp.Instance`, it draws the candidate sites and the customers. Without
    coordinates a result gets a flow diagram or, past 50 sites or customers, a bar for each open
    site. A name that no installed font can draw appears as its position in the input, such as #3.
    Without `ax`, a figure of the right size is made. Returns the axes.
    """
    if ax is None:
        ax = _axes(result, pyplot=True)
    if isinstance(result, Instance):
        _draw_candidates(ax, result)
        return ax
    instance, names = result.instance, _names(result.instance, result.happened)
    cost, demand = result.total_cost, instance.total_demand
    served = f", {share(result.served, demand, 0)} served" if demand else ""
    money = f"{cost:,.0f}" if cost >= 100 else rounded(cost)
    model = model_name(result.model, result.operator)
    ax.set_title(f"{model}, Γ = {result.gamma}: cost {money}{served}", fontsize=11)
    if _needs_bars(instance):
        _legend(ax, names, draw_loads(ax, result, names))
    else:
        _draw_flows(ax, result, names)
    return ax


def network_axes(result: Result | Instance) -> Axes:
    """`plot_network` on a figure that pyplot does not track."""
    return plot_network(result, _axes(result, pyplot=False))


plot_instance = network_axes  # downloaded chapters import this name


def map_key(result: Result) -> dict[str, str]:
    """The id behind each number that `plot_network` may show in place of a name."""
    names = _names(result.instance, result.happened)
    labels = [*(names.sites[j] for j in _to_name(result)), *names.customers, *names.events]
    return {label: names.key[label] for label in labels if label in names.key}


def height(instance: Instance) -> float:
    if not has_map(instance):
        return float(np.clip(1.2 + 0.17 * max(instance.cost.shape), 3.2, 9.7))
    view = canvas(instance)
    across, up = view.high - view.low
    return float(min(6.5, 1.2 + 4.6 * view.aspect * up / across))


def _axes(shown: Result | Instance, pyplot: bool) -> Axes:
    instance = shown.instance if isinstance(shown, Result) else shown
    labelled = len(shown.open) if isinstance(shown, Result) and has_map(instance) else 0
    scale = float(np.clip(labelled / MANY_LABELS, 1, 1.9))
    width, tall = scale * style.WIDTH, scale * height(instance)
    if isinstance(shown, Result) and _needs_bars(instance):
        width, tall = style.WIDTH, 2.2 + 0.17 * min(len(shown.open), MOST_BARS)
    return style.panels(height=tall, width=width, pyplot=pyplot)[0]


def _needs_bars(instance: Instance) -> bool:
    return not has_map(instance) and max(instance.cost.shape) > MOST_LABELS


def _names(instance: Instance, events: tuple[str, ...] = ()) -> Names:
    return Names(instance, not has_map(instance) and not _needs_bars(instance), events)


def _to_name(result: Result) -> list[int]:
    """The sites that deserve a label, the most deserving first."""
    instance = result.instance
    few = len(instance.facility_ids) <= (12 if has_map(instance) else MOST_LABELS)
    protected = site_mask(instance, "protected", result.protected)
    return by_importance(result) + np.flatnonzero(~result._y & (protected | few)).tolist()


def _marker_size(instance: Instance) -> float:
    return 5.0 if len(instance.facility_ids) >= MANY_SITES else 7.0


def _draw_candidates(ax: Axes, instance: Instance) -> None:
    view, names = _background(ax, instance), _names(instance)
    _mark(ax, view.sites, "candidate site", _marker_size(instance), marker="s", mfc=style.GREY)
    _discs(ax, view, instance.demand, instance, style.YELLOW, "customer (area: demand)")
    count = len(view.sites)
    _legend(ax, names)
    _name(ax, view, instance, names, list(range(count if count <= MANY_LABELS else 0)), urgent=0)


def _draw_flows(ax: Axes, result: Result, names: Names) -> None:
    instance, colour = result.instance, style.COLOUR[result.model]
    view, size = _background(ax, instance), _marker_size(instance)
    i, j = np.nonzero(result._x)
    widths = 0.4 + 2.2 * result._x[i, j] / (instance.demand.max() or 1)
    routes = list(np.stack([view.sites[j], view.customers[i]], axis=1))
    ax.add_collection(LineCollection(routes, colors=colour, linewidths=widths, alpha=0.6))

    opened, failed = result._y, site_mask(instance, "disrupted", result.disrupted)
    protected = site_mask(instance, "protected", result.protected)
    faint = {"mfc": "#bbb", "mec": "none", "zorder": 2} if size < 7 else {"mfc": "white"}
    _mark(ax, view.sites[opened & ~failed], "open", size, marker="s", mfc=colour, zorder=5)
    _mark(ax, view.sites[failed], "failed", 10, zorder=6, **style.FAILED)
    _mark(ax, view.sites[~opened], "closed", 3 if size < 7 else size, marker="s", **faint)
    if protected.any():
        _mark(ax, view.sites[protected], "protected", size + 5, zorder=6, **style.PROTECTED)
    _discs(ax, view, instance.demand, instance, "white", "served")
    _discs(ax, view, result._u, instance, style.YELLOW, "unmet")

    for members, look in events_shown(result, names):
        ax.plot(*view.sites[members].T, ms=size + 12, **look)

    crowded = has_map(instance) and opened.sum() > MANY_LABELS
    note = f"{opened.sum():,} of {len(opened):,} sites open; named where there is room."
    _legend(ax, names, note if crowded else "")
    urgent = int((opened & (failed | protected)).sum())
    _name(ax, view, instance, names, _to_name(result), urgent)


def _background(ax: Axes, instance: Instance) -> Canvas:
    view = canvas(instance)
    ax.add_collection(LineCollection(view.borders, colors="#c4c4c4", linewidths=0.5, zorder=0))
    ax.set(xlim=(view.low[0], view.high[0]), ylim=(view.low[1], view.high[1]))
    if not has_map(instance):
        ax.set_axis_off()
        return view
    ax.set_aspect(view.aspect)
    ax.tick_params(labelsize=8)
    names = ("longitude (°)", "latitude (°)") if instance.geographic else ("x", "y")
    ax.set_xlabel(names[0], fontsize=9)
    ax.set_ylabel(names[1], fontsize=9)
    if instance.geographic:
        ax.xaxis.set_major_formatter(lambda x, _: f"{(x + 180) % 360 - 180:g}".replace("-", "−"))
    return view


def _discs(
    ax: Axes, view: Canvas, volume: Floats, instance: Instance, colour: str, name: str
) -> None:
    largest = min(150, max(8000 / len(volume), 30))
    area = largest * volume / (instance.demand.max() or 1)
    x, y = view.customers.T
    ax.scatter(x, y, s=area, c=colour, edgecolors=style.GREY, linewidths=0.5, zorder=3)
    _mark(ax, np.empty((0, 2)), name, 7, marker="o", mfc=colour)  # for the legend


def _mark(ax: Axes, points: Floats, name: str, size: float, **look: Any) -> None:
    usual: dict[str, Any] = {"ls": "", "mec": "black", "mew": 0.7, "zorder": 4}
    ax.plot(*points.T, ms=size, label=name, **usual | look)


def _name(
    ax: Axes, view: Canvas, instance: Instance, names: Names, wanted: list[int], urgent: int
) -> None:
    if has_map(instance):
        place(ax, view.sites, {j: names.sites[j] for j in wanted}, urgent, **names.font)
        return
    sites = names.sites if len(names.sites) <= MOST_LABELS else []
    for labels, points, offset, side in (
        (sites, view.sites, -10, "right"),
        (names.customers, view.customers, 10, "left"),
    ):
        for label, point in zip(labels, points):
            look = {"textcoords": "offset points", "ha": side, "va": "center", **names.font}
            ax.annotate(label, tuple(point), (offset, 0), **look)


def _legend(ax: Axes, names: Names, note: str = "") -> None:
    legend = ax.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=3.2 if ax.axison else 0.0,
        ncols=3 if names.events else 6,
        frameon=False,
        prop={"size": 9, "family": names.font["fontfamily"]},
        handletextpad=0.2,
        handlelength=1.4,
        columnspacing=0.7,
    )
    for handle in legend.legend_handles:
        if isinstance(handle, Line2D):  # a halo would spill over its neighbours
            handle.set_markersize(min(handle.get_markersize(), 11))
    if text := "\n".join(filter(None, [note, names.footnote()])):
        look: dict[str, Any] = {"ha": "center", "va": "top", "fontsize": 7.5, "color": "#444"}
        ax.annotate(text, (0.5, 0), xycoords=legend, annotation_clip=False, **look)
