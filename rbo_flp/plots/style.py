"""One look for every figure. They are narrow, so that a phone can show them."""

import io
from importlib import import_module
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rbo_flp.results.wording import printable

RED, BLUE, GREY, YELLOW, GREEN = "#c0392b", "#1f5fa8", "#6b6b6b", "#f2b705", "#4c9f70"
COLOUR = {"ro": RED, "rbo": BLUE}
LINE: dict[str, dict[str, Any]] = {
    "ro": {"color": RED, "marker": "s", "linestyle": "--", "label": "RO", "markerfacecolor": "w"},
    "rbo": {"color": BLUE, "marker": "o", "linestyle": "-", "label": "RBO", "markersize": 4.5},
}
FAILED: dict[str, Any] = {"ls": "", "marker": "X", "mfc": "black", "mec": "white"}
PROTECTED: dict[str, Any] = {"ls": "", "marker": "o", "mfc": "none", "mec": "#0a8f3c", "mew": 1.8}
EVENT_COLOURS = ("#e8710a", "#9b4dca", "#00a3a3", "#d6336c", "#7a5c00")
WIDTH = 5.2
GAMMA_LABEL = "Γ (sites that may fail)"


def panels(
    rows: int = 1, height: float = 3.4, width: float = WIDTH, pyplot: bool = False, **options: Any
) -> list[Axes]:
    """A column of axes. With `pyplot`, a notebook or ``plt.show()`` shows their figure."""
    new_figure = import_module("matplotlib.pyplot").figure if pyplot else Figure
    figure = new_figure(figsize=(width, height), layout="constrained")
    axes = list(figure.subplots(rows, 1, squeeze=False, **options)[:, 0])
    for ax in axes:
        ax.spines[["top", "right"]].set_visible(False)
        ax.yaxis.set_major_formatter(tick)
    return axes


def tick(value: float, _position: Any) -> str:
    return f"{value:,.10g}".replace("-", "−")


def label(name: str, most: int = 22) -> str:
    """An id as matplotlib should print it: short, and never as mathematics."""
    name = printable(name)
    if len(name) > most:  # long names often differ only at the end
        name = name[: most - 7] + "…" + name[-6:]
    return name.replace("$", r"\$")


def png_bytes(ax: Axes) -> bytes:
    """The whole figure that `ax` is part of. pyplot lets go of it, or it would show twice."""
    figure, stream = ax.figure, io.BytesIO()
    assert isinstance(figure, Figure)
    figure.savefig(stream, format="png", dpi=170, metadata={"Software": None})
    if figure.canvas.manager:
        import_module("matplotlib.pyplot").close(figure)
    return stream.getvalue()
