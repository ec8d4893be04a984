"""What each open site ships: the picture of a large network that has no coordinates."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from rbo_flp.plots import style
from rbo_flp.plots.labels import Names
from rbo_flp.problem.checks import Bools
from rbo_flp.problem.instance import site_mask
from rbo_flp.results.result import Result
from rbo_flp.results.wording import counted, rounded

MOST_BARS = 50


def by_importance(result: Result) -> list[int]:
    """The open sites: failed ones, then protected ones, then the rest by what they ship."""
    failed = site_mask(result.instance, "disrupted", result.disrupted)
    protected = site_mask(result.instance, "protected", result.protected)
    order = np.lexsort((-result._x.sum(axis=0), ~protected, ~failed))
    return order[result._y[order]].tolist()


def events_shown(result: Result, names: Names) -> Iterator[tuple[Bools, dict[str, Any]]]:
    """For each event that happened: its sites, open or not, and the look of a halo around them."""
    for event, label, colour in zip(result.happened, names.events, cycle(style.EVENT_COLOURS)):
        members = site_mask(result.instance, "events", (result.events or {})[event])
        halo = {"ls": "", "marker": "o", "color": colour, "mew": 0, "alpha": 0.45, "zorder": 1.5}
        yield members, halo | {"label": f"event: {label}"}


def draw_loads(ax: Axes, result: Result, names: Names) -> str:
    """Returns a footnote on the sites that are left out."""
    instance, order = result.instance, by_importance(result)
    # In the input's order, so that two pictures of one design can be compared row by row.
    shown, rest = sorted(order[:MOST_BARS]), order[MOST_BARS:]
    load, rows = result._x.sum(axis=0), np.arange(len(shown))
    widest = 1.5 * max(load.max(), result.unmet) or 1.0
    # A capacity far beyond any load would flatten the bars, so it runs off the edge.
    limited = np.isfinite(instance.capacity[shown]) & (not instance.unlimited)
    room = np.minimum(instance.capacity[shown], 2 * instance.total_demand) * limited
    if limited.any():
        ax.barh(rows, room, 0.7, color="#dedede", label="capacity")
    if shown:
        ax.barh(rows, load[shown], 0.7, color=style.COLOUR[result.model], label="shipped")
    ax.barh(len(shown), result.unmet, 0.7, color=style.YELLOW, label="unmet")
    marks = {"failed": result.disrupted, "protected": result.protected}
    for kind, ids in marks.items():
        marked = rows[site_mask(instance, kind, ids)[shown]]
        if len(marked):
            look = style.FAILED if kind == "failed" else style.PROTECTED | {"mfc": "white"}
            left = np.full(len(marked), 0.025)
            ax.plot(left, marked, transform=ax.get_yaxis_transform(), ms=8, label=kind, **look)
    for members, look in events_shown(result, names):
        marked = rows[members[shown]]
        ax.plot([0.025] * len(marked), marked, transform=ax.get_yaxis_transform(), ms=13, **look)
    labels = [*(names.sites[j] for j in shown), "unmet demand"]
    ax.set_yticks(range(len(labels)), labels, **names.font)
    right = min(widest, 1.04 * max(room.max(initial=0), widest / 1.5))
    ax.set(xlim=(0, right), ylim=(len(shown) + 0.7, -0.7))
    ax.set_xlabel("units", fontsize=9)
    ax.locator_params(axis="x", nbins=5)
    ax.xaxis.set_major_formatter(style.tick)
    ax.tick_params(axis="x", labelsize=8)
    note = f"{len(order):,} of {counted(len(load), 'site')} open."
    if rest:
        note += f" Not shown: {len(rest):,} that ship {rounded(load[rest].sum())} in all."
    return note
