"""What `rbo-flp check` prints: the warnings, the plan, and totals and ranges."""

import numpy as np

from rbo_flp.problem.checks import Floats, named
from rbo_flp.problem.doubts import is_warning
from rbo_flp.read.plan import COORDINATES, NOUN
from rbo_flp.read.reading import Reading
from rbo_flp.results.wording import amount, counted, printable


def overview(reading: Reading) -> str:
    plan, _, instance = reading
    routes = instance.cost[np.isfinite(instance.cost)]
    totals = [
        ("", "total", "least", "median", "most"),
        _figures("Fixed cost", instance.fixed_cost),
        _figures("Capacity", np.array([np.inf]) if instance.unlimited else instance.capacity),
        _figures("Demand", instance.demand),
        _figures("Penalty per unit", instance.penalty, adds_up=False),
        *([_figures("Route cost per unit", routes, adds_up=False)] if routes.size else []),
    ]
    sizes = [f"{counted(len(r.ids), NOUN[k])}: {named(r.ids, 6)}" for k, r in plan.rosters.items()]
    shown = [line for line in plan.sources if "; not used: " not in line]  # by the table
    sections = [
        list(filter(is_warning, instance.notes)) or ["No warnings."],
        [*sizes, counted(routes.size, "route")],
        _aligned(_plan(reading), words=3),
        [note for note in instance.notes if not is_warning(note) and note not in shown],
        _aligned(totals, words=1),
    ]
    return "\n\n".join("\n".join(map(printable, lines)) for lines in sections if lines)


def _plan(reading: Reading) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = [("Field", "From", "Unit", "Factor", "First value")]
    for role, roster in reading.plan.rosters.items():
        first = roster.ids[0] + (f" ({roster.names[0]})" if roster.names else "")
        rows.append((f"{NOUN[role]} id", roster.origin, "", "", first))
    for field, values in reading.values.items():
        label = f"{NOUN[field.role]} {field.name}" if field.name in COORDINATES else field.name
        first = f"{values.flat[0]:,.10g}"
        if np.isinf(values.flat[0]):
            first = "no route" if field.role == "costs" else "unlimited"
        rows.append((label, field.origin, str(field.unit) or "-", f"{field.factor:,.7g}", first))
    return rows


def _figures(label: str, values: Floats, adds_up: bool = True) -> tuple[str, ...]:
    figures = (values.sum(), values.min(), np.median(values), values.max())
    total, *others = ("unlimited" if np.isinf(x) else amount(float(x)) for x in figures)
    return label, total if adds_up else "", *others


def _aligned(rows: list[tuple[str, ...]], words: int) -> list[str]:
    """The first columns hold `words`, and the rest numbers."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    pads = [str.ljust if k < words else str.rjust for k in range(len(widths))]
    return ["  ".join(pad(*cell) for pad, cell in zip(pads, zip(row, widths))) for row in rows]
