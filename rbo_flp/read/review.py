"""Notes and warnings about values that are valid, but may not be what their author means."""

from collections.abc import Iterator

import numpy as np

from rbo_flp.problem import doubts
from rbo_flp.problem.checks import Floats, listing
from rbo_flp.problem.instance import Instance
from rbo_flp.read.build.geometry import distances
from rbo_flp.read.build.values import Values
from rbo_flp.read.messages import Cure, Doubt, Note, Placeholder
from rbo_flp.read.options import Options
from rbo_flp.read.plan import DEGREES, KM_IN, PLANE, Field, Plan

FARTHEST_KM = 10_000  # few networks have a longer median route
SHORTEST_ROAD = 0.95  # as a share of the straight line, with room for rounding
METRES = Cure("If the distances are in metres, add", distance_unit="m")


def notes(plan: Plan, values: Values, instance: Instance, options: Options) -> Iterator[Note]:
    yield from map(Note, _facts(plan, instance, options))
    for field in (field for field in values if field.role == "costs"):
        if field.cells or field.value is not None:
            yield from _marker(field, values[field])
        if field.name == "distance" and not options.distance_unit:
            yield from _lengths(field, values[field], instance, options)
    if instance.facility_xy is not None and instance.customer_xy is not None:
        sites, customers = instance.facility_xy, instance.customer_xy
        ids = [*instance.facility_ids, *instance.customer_ids]
        if instance.geographic:
            yield from _hemispheres(sites, customers, ids, options.negated["lon"])
        if plan.needs_coordinates and instance.geographic:
            yield from _misplaced(sites, customers, ids)
        elif plan.needs_coordinates:
            yield from _flat_earth(np.vstack([sites, customers]), plan)
    yield from _proportions(plan, instance, options)


def _facts(plan: Plan, instance: Instance, options: Options) -> Iterator[str]:
    yield from (f"{name} is {x:g} throughout, as given." for name, x in options.values.items())
    if options.add_demands:
        yield "The demands in all the rows of one customer were added up."
    if plan.max_distance is not None:
        yield f"Routes longer than {plan.max_distance:g} km do not exist."
    if plan.whole_demand_costs:
        yield "Each cost was for a customer's whole demand, and was divided by it."
    if plan.field("handling_cost"):
        yield "Each site's handling cost was added to its routes."
    if instance.unlimited:
        yield "No capacity was given, so capacity is unlimited."
    elif sites := [j for j, k in zip(instance.facility_ids, instance.capacity) if k == np.inf]:
        yield f"Capacity is unlimited at {listing(sites)}."
    if missing := np.isinf(instance.cost).sum():
        yield f"{missing:,} of {instance.cost.size:,} routes do not exist."


def _marker(field: Field, values: Floats) -> Iterator[Note]:
    if any(isinstance(marker, float) for marker in field.no_route) or not field.factor:
        return
    if (marker := doubts.marker(values / field.factor)) is not None:
        marker = float(f"{marker:.12g}")  # as the file has it
        yield Doubt(
            f'the {field.name} {marker:.15g} looks like a marker for "no route", but was taken '
            "as real, and RBO's operator uses any route rather than leave demand unmet.",
            Cure("If there is no such route, add", no_route=marker),
        )


def _lengths(field: Field, km: Floats, instance: Instance, options: Options) -> Iterator[Note]:
    """Distances must fit the earth, and the coordinates if there are any."""
    known, detour = np.isfinite(km) & (km > 0), 1.0
    sites, customers = instance.facility_xy, instance.customer_xy
    if not known.any() or not options.speaks_of_km:
        return
    if instance.geographic and sites is not None and customers is not None:
        straight = distances(customers, sites, geographic=True)
        detour = float(np.median(km[known] / np.maximum(straight[known], 0.001)))
    if detour < SHORTEST_ROAD:
        text = f"the roads are shorter than the straight lines: typically {detour:.0%} as long."
        fits = not field.unit.measure and detour * KM_IN["mi"] >= SHORTEST_ROAD
        miles = Cure("Miles would fit. If they are miles, add", distance_unit="mi")
        yield Doubt(text, miles) if fits else Doubt(f"{text} Check their unit and the coordinates.")
    elif not field.unit.measure and (detour > 500 or np.median(km[known]) > FARTHEST_KM):
        typical = np.median(km[known])
        yield Doubt(f"the distances were taken as km, and a typical one is {typical:,.0f}.", METRES)


def _hemispheres(sites: Floats, customers: Floats, ids: list[str], is_west: bool) -> Iterator[Note]:
    """Tables about the Americas leave out the minus signs, which puts the map in Asia."""
    west = Cure("If longitudes are in degrees west, add", degrees_west=True)
    south = Cure("If latitudes are in degrees south, add", degrees_south=True)
    lon, lat = np.vstack([sites, customers]).T
    low, high = sorted((points[:, 0].min(), points[:, 0].max()) for points in (sites, customers))
    north_america = (lat > 12) & (lon > 52) & (lon < 170)
    south_america = (abs(lat) < 56) & (abs(lon) > 34) & (abs(lon) < 92)
    may_be_south = [south] if (south_america & (lat > 0)).all() else []
    in_latin_letters = max("".join(ids)) < "\u0250"
    if low[1] < -30 and 30 < high[0] < 170:
        yield Doubt("one table's longitudes are negative and the other's positive.", west)
    elif (lon > 0).all() and (north_america | south_america).all() and in_latin_letters:
        yield Note("The longitudes are east, so the map lies in or near Asia.", west, *may_be_south)
    elif is_west and may_be_south:
        yield Note("The latitudes were taken as north.", south)


def _misplaced(sites: Floats, customers: Floats, ids: list[str]) -> Iterator[Note]:
    if len(lost := np.flatnonzero(~np.vstack([sites, customers]).any(axis=1))):
        yield Doubt(f"{listing(ids[k] for k in lost)} lies at 0°, 0°, as after a failed look-up.")
    here, there = np.median(sites, axis=0), np.median(customers, axis=0)
    if np.abs(here - there).max() > 10 + 3 * np.abs(here[::-1] - there).max():
        yield Doubt("the sites lie far from the customers. Are lat and lon swapped in one table?")


def _flat_earth(points: Floats, plan: Plan) -> Iterator[Note]:
    on_globe = (np.abs(points) <= (180, 90)).all() and (points.round(1) != points).mean() > 0.5
    off_centre = (np.abs(points).min(axis=0) > np.maximum(5, np.ptp(points, axis=0) / 2)).any()
    axes = [field for axis in PLANE if (field := plan.field(axis))]
    if on_globe and off_centre and not axes[0].unit.measure:
        columns = {axis: field.column for axis, field in zip(DEGREES, axes)}
        text = "x and y look like degrees, but were taken as a flat plane."
        yield Doubt(text, Cure("If they are degrees, add", columns=columns))


def _proportions(plan: Plan, instance: Instance, options: Options) -> Iterator[Note]:
    if text := doubts.unreached_customers(instance):
        yield Doubt(text)
    if text := doubts.sliver_of_capacity(instance):
        cure = Cure("If not, add", scale={"capacity": Placeholder("CAPACITY_FACTOR")})
        yield Doubt(text, cure) if (f := plan.field("capacity")) and f.cells else Doubt(text)
    if not (text := doubts.dear_routes(instance)):
        return
    cost, distance = plan.field("cost"), plan.field("distance")
    if distance and options.cost_per_km is not None:
        cures = [] if distance.unit.measure else [METRES]
        yield Doubt(f"{text} Is the rate for one unit?", *cures)
    elif cost and cost.cells and not plan.whole_demand_costs:
        whole = Cure("If they are for a customer's whole demand, add", whole_demand_costs=True)
        yield Doubt(text, whole)
    else:
        yield Doubt(f"{text} Are they in the same unit?")
