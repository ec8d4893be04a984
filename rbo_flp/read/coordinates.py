"""Coordinates of sites and customers, and the distances between them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rbo_flp.problem.checks import Floats, listing
from rbo_flp.problem.doubts import WARNING
from rbo_flp.read import units
from rbo_flp.read.advice import Problem, quoted
from rbo_flp.read.members import Members
from rbo_flp.read.numbers import NumberReader

EARTH_RADIUS_KM = 6371.0088  # the IUGG's mean radius
AXES = (("lon", "lat"), ("x", "y"))
_LIMITS = {"lat": 90, "lon": 360}
_WEST = re.compile(r"west|(?<![a-z])w(?![a-z])", re.IGNORECASE)


@dataclass
class Points:
    sites: Floats
    customers: Floats
    geographic: bool
    unit: str | None  # of planar coordinates, if their header says

    def distances(self) -> Floats:
        return distances(self.customers, self.sites, self.geographic)


def distances(customers: Floats, sites: Floats, geographic: bool) -> Floats:
    """Great-circle kilometres, or planar distance in the coordinates' own unit."""
    if not geographic:
        return np.linalg.norm(customers[:, None] - sites, axis=2)
    here, there = np.radians(customers)[:, None], np.radians(sites)
    east, north = (np.sin((here - there) / 2) ** 2).transpose(2, 0, 1)
    haversine = north + np.cos(here[..., 1]) * np.cos(there[:, 1]) * east
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))


def find_axes(sides: list[Members]) -> tuple[str, str] | None:
    """The pair of coordinates that both the sites and the customers have."""
    ordered = sorted(AXES, key=lambda axes: not set(axes) & set(sides[0].table.asked))
    held = (axes for axes in ordered if all(side.holder(a) for side in sides for a in axes))
    return next(held, None)


def read_points(
    sides: list[Members], axes: tuple[str, str], numbers: NumberReader, west: bool
) -> Points:
    sites, customers = (
        np.column_stack([_axis(side, axis, numbers, west) for axis in axes]) for side in sides
    )
    geographic = axes == AXES[0]
    if geographic and not west:
        numbers.notes += _west_notice(sites, customers, [*sides[0].ids, *sides[1].ids])
    unit = None if geographic else units.distance_unit(sides[0].fields["x"].heading)
    return Points(sites, customers, geographic, unit)


def _axis(side: Members, axis: str, numbers: NumberReader, west: bool) -> Floats:
    cells = side.fields[axis]
    values = side.read(axis, numbers)
    if axis == "lat" and side.holders[axis].sheet.holds_points(cells.columns[0]):
        numbers.notes.append(f"The latitude in {next(iter(cells))!r} was taken as {values[0]:g}.")
    for k in np.flatnonzero(np.abs(values) > _LIMITS.get(axis, np.inf))[:1]:
        numbers.faults.append(
            Problem(
                f"{cells.where(int(k))}: {axis} {values[k]:g} is off the globe. "
                "Use degrees, and check that lat and lon are not swapped."
            )
        )
    if axis == "lon" and (west or _WEST.search(cells.heading)) and (values >= 0).all():
        numbers.notes.append(f"The {side.noun}s' longitudes were taken as degrees west.")
        return -values
    return values


def doubts(points: Points, sides: list[Members]) -> Iterator[str]:
    """About coordinates that the costs come from."""
    both = np.vstack([points.sites, points.customers])
    if points.geographic:
        ids = [*sides[0].ids, *sides[1].ids]
        if len(lost := np.flatnonzero(~both.any(axis=1))):
            yield f"{listing(ids[k] for k in lost)} lies at 0°, 0°, as after a failed look-up."
        sites, customers = np.median(points.sites, axis=0), np.median(points.customers, axis=0)
        if np.abs(sites - customers).max() > 10 + 3 * np.abs(sites[::-1] - customers).max():
            yield "the sites lie far from the customers. Are lat and lon swapped in one table?"
        return
    on_globe = (np.abs(both) <= (180, 90)).all() and (both.round(1) != both).mean() > 0.5
    far_from_origin = (np.abs(both).min(axis=0) > np.maximum(5, np.ptp(both, axis=0) / 2)).any()
    if on_globe and far_from_origin and not points.unit:
        table = sides[0].holders["x"]
        lon, lat = (quoted(f"{a}={table.name(table.used[b])}") for a, b in zip(*AXES))
        yield (
            "x and y look like degrees, but were taken as a flat plane. If they are degrees, add "
            f"--column {lon} --column {lat}."
        )


def _west_notice(sites: Floats, customers: Floats, ids: list[str]) -> list[str]:
    """Books about the Americas leave out the minus sign, which puts the map in Asia."""
    cure = "If longitudes are in degrees west, add --degrees-west."
    ranges = sorted((points[:, 0].min(), points[:, 0].max()) for points in (sites, customers))
    if ranges[0][1] < -30 and 30 < ranges[1][0] < 170:
        return [f"{WARNING}one table's longitudes are negative and the other's positive. {cure}"]
    lon, lat = np.vstack([sites, customers]).T
    mirrors_america = np.where(lat > 12, (lon > 52) & (lon < 170), (lon > 34) & (lon < 92))
    if mirrors_america.all() and max("".join(ids)) < "\u0250":  # Latin letters only
        return [f"The longitudes are east, so the map lies in or near Asia. {cure}"]
    return []
