"""Names on a picture: in a font that has them or else as numbers, and never on top of another."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from rbo_flp.plots import style
from rbo_flp.plots.fonts import Lettering
from rbo_flp.problem.checks import Floats
from rbo_flp.problem.instance import Instance
from rbo_flp.results.names import customer_labels, site_labels

SIZE = 8.5  # points
BESIDE = 6  # points from a site to a label that needs no line
MOST_LABELS = 50
SIDES = np.array([[0, 1], [0, -1], [1, 0], [-1, 0], [1, 1], [-1, 1], [1, -1], [-1, -1]])
# Distances and directions from a site to its label, nearest first.
SPOTS = [(BESIDE, side) for side in SIDES[:4]]
SPOTS += [(distance, side) for distance in (10, 16, 23, 31, 40, 55, 75, 100) for side in SIDES]


class Names:
    """The labels of the sites, of the events, and of the customers if the picture names them."""

    def __init__(self, instance: Instance, with_customers: bool, events: Iterable[str]) -> None:
        sites = site_labels(instance)
        customers = customer_labels(instance) if with_customers else {}
        happened = {name: name for name in events}
        self._lettering = Lettering([*sites.values(), *customers.values(), *happened])
        self.font: dict[str, Any] = {"fontsize": SIZE, "fontfamily": self._lettering.families}
        self.key: dict[str, str] = {}  # the id, and any name, behind each number
        self.sites = self._labels(sites, site_labels(instance, with_ids=True), "#")
        self.customers = self._labels(customers, customer_labels(instance, with_ids=True), "#c")
        self.events = self._labels(happened, happened, "#e")

    def _labels(self, names: dict[str, str], in_full: dict[str, str], prefix: str) -> list[str]:
        labels = [style.label(name) for name in names.values()]
        uses = Counter(labels)  # shortening can make two names alike
        for k, (key, name) in enumerate(names.items()):
            if uses[labels[k]] > 1 or not self._lettering.can_draw(name):
                labels[k] = f"{prefix}{k + 1}"
                self.key[labels[k]] = in_full[key]
        return labels

    def footnote(self) -> str:
        if not self.key:
            return ""
        return (
            "Names that are too long, or have no installed font, are numbered in input order."
            "\nA saved result has the key, in its report and in result-map-key.csv."
        )


def place(ax: Axes, points: Floats, labels: dict[int, str], urgent: int = 0, **font: Any) -> None:
    """Label the points whose index is in `labels`, where there is room; the first `urgent` first.

    A label further away gets a line, which crosses no other label, line or labelled point.
    """
    figure = ax.get_figure(root=True)
    assert figure is not None
    figure.draw_without_rendering()  # settles the layout, so all else must be drawn by now
    at = ax.transData.transform(points) * 72 / figure.dpi
    frame = Bbox(ax.bbox.get_points() * 72 / figure.dpi).padded(4)
    wanted = list(labels)[:MOST_LABELS]
    apart = np.linalg.norm(at[wanted, None] - at[wanted], axis=2)
    neighbours = dict(zip(wanted, (apart < 5 * SIZE).sum(axis=1)))
    markers = [_box(at[j], 4) for j in wanted]
    taken: list[Bbox] = []
    # A point in a crowd has the least choice, so it chooses early.
    for j in wanted[:urgent] + sorted(wanted[urgent:], key=lambda j: -neighbours[j]):
        half = np.array([_width(labels[j]), 1.25 * SIZE]) / 2
        # Points that touch this one cannot be avoided by its line.
        others = [box for box in markers if not box.overlaps(_box(at[j], 2))]
        for distance, side in SPOTS:
            box = _box(at[j] + side * (half + distance), half)
            if not (frame.contains(*box.min) and frame.contains(*box.max)):
                continue
            if box.count_overlaps(taken + markers):
                continue
            line = [_box(at[j] + side * step, 1.5) for step in range(BESIDE, distance, 3)]
            if not any(dot.count_overlaps(taken + others) for dot in line):
                taken += [box, *line]
                _write(ax, labels[j], points[j], distance, side, {"fontsize": SIZE} | font)
                break


def _box(centre: Floats, half: Floats | float) -> Bbox:
    return Bbox([centre - half, centre + half])


def _write(
    ax: Axes, label: str, point: Floats, distance: int, side: Floats, font: dict[str, Any]
) -> None:
    across, up = map(int, side)
    line = {"arrowstyle": "-", "linewidth": 0.6, "shrinkA": 0, "shrinkB": 3}
    ax.annotate(
        label,
        tuple(point),
        (across * distance, up * distance),
        textcoords="offset points",
        arrowprops=None if distance == BESIDE else line | {"relpos": tuple((1 - side) / 2)},
        ha=("right", "center", "left")[across + 1],
        va=("top", "center", "bottom")[up + 1],
        zorder=7,
        path_effects=[withStroke(linewidth=2.5, foreground="white")],
        **font,
    )


def _width(label: str) -> float:
    wide = sum(unicodedata.east_asian_width(c) in "WF" or c in "MWmw…" for c in label)
    return SIZE * (0.64 * (len(label) - wide) + wide) + 2
