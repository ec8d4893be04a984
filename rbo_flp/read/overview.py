"""What `rbo-flp check` prints: where the data came from, its totals and ranges, and warnings."""

import numpy as np

from rbo_flp.problem.checks import Floats, named
from rbo_flp.problem.doubts import is_warning
from rbo_flp.problem.instance import Instance
from rbo_flp.results.wording import amount, counted, printable


def overview(instance: Instance) -> str:
    sites, customers = instance.facility_ids, instance.customer_ids
    routes = instance.cost[np.isfinite(instance.cost)]
    capacity = np.full(len(sites), np.inf) if instance.unlimited else instance.capacity
    rows = [
        ("", "total", "least", "median", "most"),
        _row("Fixed cost", instance.fixed_cost),
        _row("Capacity", capacity),
        _row("Demand", instance.demand),
        _row("Penalty per unit", instance.penalty, adds_up=False),
        *([_row("Route cost per unit", routes, adds_up=False)] if routes.size else []),
    ]
    widths = [max(map(len, column)) for column in zip(*rows)]
    table = [
        "  ".join([label.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
        for label, *cells in rows
    ]
    warnings = list(filter(is_warning, instance.notes))
    lines = [
        f"{counted(len(sites), 'site')}: {named(sites, 6)}",
        f"{counted(len(customers), 'customer')}: {named(customers, 6)}",
        counted(routes.size, "route"),
        "",
        *(note for note in instance.notes if not is_warning(note)),
        "",
        *table,
        "",
        *(warnings or ["No warnings."]),
    ]
    return "\n".join(map(printable, lines))


def _row(label: str, values: Floats, adds_up: bool = True) -> tuple[str, ...]:
    figures = (values.sum(), values.min(), np.median(values), values.max())
    total, *others = ("unlimited" if np.isinf(x) else amount(float(x)) for x in figures)
    return label, total if adds_up else "", *others
