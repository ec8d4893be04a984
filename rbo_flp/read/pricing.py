"""The cost of one unit on each route, from a table or from coordinates, and the options."""

from typing import Any

import numpy as np

from rbo_flp.problem.checks import Floats
from rbo_flp.problem.doubts import WARNING
from rbo_flp.read import coordinates, routes
from rbo_flp.read.advice import Problem
from rbo_flp.read.coordinates import Points
from rbo_flp.read.matching import Match
from rbo_flp.read.members import Members
from rbo_flp.read.numbers import NumberReader
from rbo_flp.read.routes import RouteTable


def unit_costs(
    table: RouteTable | None,
    points: Points | None,
    sides: list[Members],
    data: dict[str, Any],
    others: list[Match],
    numbers: NumberReader,
) -> Floats:
    """`data` has the other fields, and `others` the sheets that may hold distances."""
    request, notes = sides[0].request, numbers.notes
    rate = request.cost_per_km
    if table:
        cost = table.read(numbers)
        km = cost if table.field == "distance" else None
        notes += [f"The costs are {rate:g} × those distances."] if rate is not None else []
    else:
        assert points
        cost = km = routes.between(points, request, notes)
        notes += [WARNING + text for text in coordinates.doubts(points, sides)]
        how = "great-circle km" if points.geographic else "planar distance"
        notes.insert(0, f"costs: {1 if rate is None else rate:g} × {how}.")
    cost = routes.times(cost, 1.0 if rate is None else rate)
    if not table:
        cost = routes.without_markers(routes.times(cost, request.scale.get("cost", 1)), request)
    if request.max_distance is not None:
        km = _distances(table, points, sides, others, numbers) if km is None else km
        cost = np.where(km > request.max_distance, np.inf, cost)
        notes.append(f"Routes longer than {request.max_distance:g} km do not exist.")
    if request.whole_demand_costs:
        demand = np.reshape(data["demand"], (-1, 1))
        cost = np.where(np.isinf(cost), cost, cost / np.where(demand > 0, demand, 1) * (demand > 0))
        notes.append("Each cost was for a customer's whole demand, and was divided by it.")
    if "handling_cost" in data:
        cost = cost + data.pop("handling_cost")
        notes.append("Each site's handling cost was added to its routes.")
    return cost


def _distances(
    table: RouteTable | None,
    points: Points | None,
    sides: list[Members],
    others: list[Match],
    numbers: NumberReader,
) -> Floats:
    """For --max-distance, beside a table of costs."""
    request = sides[0].request
    if table and (km := table.distances_beside(numbers)) is not None:
        return km
    for match in (m for m in others if m.is_whole):
        other = RouteTable(match, sides, request, numbers.notes)
        if other.field == "distance":
            other.locate()
            numbers.notes.append(f"The distances are those of {other.table.sheet.label}.")
            return other.read(numbers)
    if points:
        return routes.between(points, request, numbers.notes)
    raise Problem(
        "--max-distance needs distances or coordinates, but there are only costs. "
        "To rule out routes by their cost, use --no-route.",
        max_distance=None,
    )
