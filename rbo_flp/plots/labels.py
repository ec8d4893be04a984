"""Names on a picture: in a font that has them or else as numbers, and never on top of another."""

import unicodedata
from collections import Counter
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from rbo_flp.plots import style
from rbo_flp.plots.fonts import Lettering
from rbo_flp.problem.checks import Floats
from rbo_flp.problem.instance import Instance

SIZE = 8.5  # points
BESIDE = 6  # points from a site to a label that needs no line
MOST_LABELS = 50


class Names:
    """The labels of an instance's sites, and of its customers if the picture names them."""

    def __init__(self, instance: Instance, with_customers: bool) -> None:
        customers = instance.customer_ids if with_customers else ()
        self._lettering = Lettering(instance.facility_ids + customers)
        self.font: dict[str, Any] = {"fontsize": SIZE, "fontfamily": self._lettering.families}
        self.key: dict[str, str] = {}  # the id behind each number
        self.sites = self._labels(instance.facility_ids, "#")
        self.customers = self._labels(customers, "#c")

    def _labels(self, ids: tuple[str, ...], prefix: str) -> list[str]:
        labels = [style.label(name) for name in ids]
        uses = Counter(labels)  # shortening can make two names alike
        for k, name in enumerate(ids):
            if uses[labels[k]] > 1 or not self._lettering.can_draw(name):
                labels[k] = f"{prefix}{k + 1}"
                self.key[labels[k]] = name
        return labels

    def footnote(self) -> str:
        if not self.key:
            return ""
        return (
            "Names that are too long, or have no installed font, are numbered in input order."
            "\nA saved result has the key, in its report and in result-map-key.csv."
        )


def place(ax: Axes, points: Floats, labels: dict[int, str], urgent: int = 0, **font: Any) -> int:
    """Label the points whose index is in `labels`, in turn, and return how many found room.

    The first `urgent` are labelled even if that takes a line to a free spot further away.
    """
    ax.figure.draw_without_rendering()  # settles the limits and the layout
    at = ax.transData.transform(points) * 72 / ax.figure.dpi
    frame = Bbox(ax.bbox.get_points() * 72 / ax.figure.dpi).padded(4)
    markers = [Bbox([at[j] - 3.5, at[j] + 3.5]) for j in labels]
    taken: list[Bbox] = []
    for rank, (j, label) in enumerate(labels.items()):
        if len(taken) == MOST_LABELS:
            break
        half = np.array([_width(label), 1.25 * SIZE]) / 2
        for distance, side in _spots(far=rank < urgent or len(labels) <= MOST_LABELS):
            centre = at[j] + side * (half + distance)
            box = Bbox([centre - half, centre + half])
            inside = frame.contains(*box.min) and frame.contains(*box.max)
            if inside and not box.count_overlaps(taken + markers):
                taken.append(box)
                _write(ax, label, points[j], distance, side, {"fontsize": SIZE} | font)
                break
    return len(taken)


def _spots(far: bool) -> list[tuple[int, Floats]]:
    """Distances and directions from a site to its label, nearest first."""
    sides = np.array([[0, 1], [0, -1], [1, 0], [-1, 0], [1, 1], [-1, 1], [1, -1], [-1, -1]])
    further = [(distance, side) for distance in (12, 22, 34, 50, 70, 95) for side in sides]
    return [(BESIDE, side) for side in sides[:4]] + (further if far else [])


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
