"""The book's drawings: boxes and arrows, sites and customers, and the five cases of Fig. 3."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Circle, Polygon, Rectangle, Wedge

from rbo_flp.plots import style
from rbo_flp.results.result import Result

Box = tuple[float, float, str, str]
Point = tuple[float, float]


def plot_flowchart(
    boxes: Mapping[str, Box], arrows: Sequence[tuple[str, ...]], height: float
) -> Axes:
    """Named boxes, joined by arrows, in a figure of `height` inches.

    A box is (x, y, text, colour), with x and y in [0, 1]. An arrow is (from, to[, label]).
    """
    ax = style.panels(height=height)[0]
    ax.set_axis_off()
    frames = {}
    for name, (x, y, text, colour) in boxes.items():
        frame = {"boxstyle": "round,pad=0.45", "fc": "white", "ec": colour, "lw": 1.6}
        box = ax.text(x, y, text, ha="center", va="center", fontsize=10, bbox=frame)
        frames[name] = box.get_bbox_patch()
    for start, end, *label in arrows:
        (x0, y0), (x1, y1) = boxes[start][:2], boxes[end][:2]
        ends = {"patchA": frames[start], "patchB": frames[end]}
        ax.annotate("", (x1, y1), (x0, y0), arrowprops={"arrowstyle": "-|>", "color": "k", **ends})
        middle, offset = ((x0 + x1) / 2, (y0 + y1) / 2), (6, 0) if y0 != y1 else (-8, 8)
        for text in label:
            ax.annotate(
                text,
                middle,
                offset,
                textcoords="offset points",
                va="center",
                size=9,
                style="italic",
            )
    return ax


def plot_five_cases(cases: Mapping[str, Sequence[Result]]) -> Axes:
    """The paper's Fig. 3: a row for each title, of results with one site and three customers."""
    ax = style.panels(height=1.4 * len(cases))[0]
    ax.set(xlim=(-1, 8.4), ylim=(-2.5 * len(cases) + 0.9, 1), aspect=1)
    ax.set_axis_off()
    for row, (title, results) in enumerate(cases.items()):
        ax.text(-0.9, 0.6 - 2.5 * row, title, fontsize=10, weight="bold")
        for column, result in enumerate(results):
            _one_case(ax, result, 4.8 * column, -2.5 * row - 0.08)
    return ax


def _one_case(ax: Axes, result: Result, x: float, y: float) -> None:
    colour, site = style.COLOUR[result.model], result.sites.iloc[0]
    use = f"{result.model.upper()}\n{draw_site(ax, (x, y), site)}"
    ax.text(x + 1.65, y - 0.15, use, color=colour, fontsize=9, va="top")
    places = [(x + 1.1, y), (x, y - 1.1), (x + 1.1, y - 1.1)]
    for centre, customer in zip(places, result.customers.itertuples()):
        if customer.served:
            ax.plot([x, centre[0]], [y, centre[1]], color=colour, lw=2, zorder=1)
        draw_customer(ax, centre, customer)


def draw_site(ax: Axes, centre: Point, site: Any) -> str:
    """A diamond whose green area is the share of the capacity in use. Returns its state."""
    (x, y), r = centre, 0.42
    corners = [(x - r, y), (x, y + r), (x + r, y), (x, y - r)]
    edge: dict[str, Any] = {"ec": "k"} if site.open else {"ec": style.GREY, "ls": ":"}
    diamond = Polygon(corners, fc="w", zorder=2, **edge)
    ax.add_patch(diamond)
    if not site.open:
        return "closed"
    if site.disrupted:
        ax.plot(x, y, "x", ms=15, mew=3, color="k", zorder=4)
        return "failed"
    if site.load:
        share = site.load / site.capacity
        tip = r * math.sqrt(2 * min(share, 1 - share))  # the height of the smaller triangle
        depth = tip if share < 0.5 else 2 * r - tip
        level = Rectangle((x - r, y - r), 2 * r, depth, fc=style.GREEN, lw=0, zorder=3)
        ax.add_patch(level)
        level.set_clip_path(diamond)
    return f"ships {site.load:g} of {site.capacity:g}"


def draw_customer(ax: Axes, centre: Point, customer: Any) -> None:
    """A circle that shows the demand, and is yellow for the share that is unmet."""
    ax.add_patch(Circle(centre, 0.32, fc="w", ec=style.GREY, zorder=2))
    if customer.unmet:
        turn = 360 * customer.unmet / customer.demand
        ax.add_patch(Wedge(centre, 0.32, 90, 90 + turn, fc=style.YELLOW, zorder=2))
    ax.text(*centre, f"{customer.demand:g}", ha="center", va="center", fontsize=9, zorder=4)
