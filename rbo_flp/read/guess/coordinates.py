"""The coordinates that both sides have, and their use where no table gives costs or distances."""

import re

from rbo_flp.read.grids.numbers import in_degrees, readings
from rbo_flp.read.guess.columns import Column
from rbo_flp.read.guess.conversions import GREAT_CIRCLE
from rbo_flp.read.guess.places import Places
from rbo_flp.read.guess.routes import ASK_RATE
from rbo_flp.read.messages import Cure, Log, Note, Placeholder, Question
from rbo_flp.read.plan import DEGREES, PLANE, Field, Unit

_NEGATIVE = {"lon": ("longitudes", "west", "east"), "lat": ("latitudes", "south", "north")}


def find(sides: list[Places]) -> tuple[str, ...]:
    for axes in sorted((DEGREES, PLANE), key=sides[0].own.asked.keys().isdisjoint):
        wanted = [(side, axis) for side in sides for axis in axes]
        if all(side.holds(a) for side, a in wanted) and all(side.find(a) for side, a in wanted):
            for side, axis in wanted:
                side.use(side.find(axis))
            return axes
    return ()


def check_priced(sides: list[Places], axes: tuple[str, ...], log: Log) -> None:
    if axes == DEGREES and sides[0].options.cost_per_km is None:
        raise Question("There is no cost table, so costs come from lat and lon.", ASK_RATE)
    if not axes:
        lacking = " and ".join(f"the {side.noun}s" for side in sides if not side.is_located)
        text = f"There are no costs. Give {lacking or 'both sides'} lat and lon, or x and y."
        cure = Cure("Or add a table called costs, or name one with", costs=Placeholder("FILE"))
        log.append(Question(text, cure, edit=True))


def sign(side: Places, column: Column, cells: list[str], log: Log) -> int:
    """Of degrees that are all positive, but said to be west or south."""
    axis, (noun, *ways) = column.field, _NEGATIVE[column.field]
    if axis == "lat" and column.holder.table.holds_points(column.indices[0]):
        log.append(Note(f"The latitude in {cells[0]!r} was taken as {in_degrees(cells[0], axis)}."))
    said, both = (re.search(rf"(?i){w}|(?<![a-z]){w[0]}(?![a-z])", column.heading) for w in ways)
    values = (x for cell in cells for x in readings(in_degrees(cell, axis)).values())
    if (side.options.negated[axis] or (said and not both)) and min(values, default=0) >= 0:
        log.append(Note(f"The {side.noun}s' {noun} were taken as degrees {ways[0]}."))
        return -1
    return 1


def distance(fields: list[Field]) -> Field:
    units = {field.name: field.unit.measure for field in reversed(fields)}
    if "lat" in units:
        return Field("distance", "costs", GREAT_CIRCLE, unit=Unit(measure="km"))
    if "x" in units:
        return Field("distance", "costs", "planar distance", unit=Unit(measure=units["x"]))
    text = "A longest route needs distances or coordinates, but there are only costs."
    by_cost = Cure("To rule out routes by their cost, use", no_route=Placeholder("COST"))
    raise Question(text, Cure("Leave out", max_distance=None), by_cost)
