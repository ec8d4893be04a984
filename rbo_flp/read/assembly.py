"""One attempt at reading: from the sheets, through their roles and cells, to an Instance."""

import difflib
from typing import Any

import numpy as np

from rbo_flp.problem.doubts import WARNING
from rbo_flp.problem.instance import Instance, check_size
from rbo_flp.read import (
    absent,
    coordinates,
    names,
    notes,
    places,
    pricing,
    roles,
    routes,
    strays,
)
from rbo_flp.read.advice import Problem, choice, quoted
from rbo_flp.read.coordinates import Points
from rbo_flp.read.links import Link
from rbo_flp.read.matching import Match
from rbo_flp.read.members import Members
from rbo_flp.read.numbers import NumberReader
from rbo_flp.read.request import VALUES, Request
from rbo_flp.read.routes import RouteTable
from rbo_flp.read.sources import Sources
from rbo_flp.read.tables import NONE, Table, addends, locate


class Attempt:
    """Raises the first Problem that an option can solve, and gathers the others in `faults`."""

    def __init__(self, sources: Sources, request: Request) -> None:
        self.sources, self.request = sources, request
        self.faults: list[Problem] = []
        self.notes = notes.given_values(request)
        self.numbers = NumberReader(request.decimal, self.notes, self.faults)

    def instance(self) -> Instance | None:
        request = self.request
        self.roles = roles.assign(self.sources, request)
        self._check_names()
        match = self._cost_match()
        self.sides = self._members(match)
        check_size(*(len(side.ids) for side in self.sides))
        self._locate_fields()
        axes = self._axes(needed=match is None)
        table = RouteTable(match, self.sides, request, self.notes) if match else None
        self._check_rate(table, axes)
        self._check_rows(match)
        if table and not self.faults and (cells := self._gathering(table.locate)):
            self.numbers.quantities.append(cells)
        located = not self.faults
        data = self._quantities(confirmed=match is not None)
        points = self._points(axes, needed=table is None)
        if not located or not (table or points):
            return None
        cost = pricing.unit_costs(
            table, points, self.sides, data, self.roles.routes[1:], self.numbers
        )
        if self.faults:
            return None
        self._check_choices(table)
        instance = Instance(
            **data,
            cost=cost,
            facility_ids=self.sides[0].ids,
            customer_ids=self.sides[1].ids,
            facility_xy=points.sites if points else None,
            customer_xy=points.customers if points else None,
            geographic=bool(points and points.geographic),
        )
        return instance.replace(
            notes=notes.of_tables(instance, self.roles, self.sides, table, self.notes)
        )

    def _gathering(self, step: Any) -> Any:
        try:
            return step()
        except Problem as problem:
            if problem.advice:
                raise
            self.faults.append(problem)

    def _check_names(self) -> None:
        found = self.roles
        tables = [found.sites, found.customers, *(match.costs for match in found.routes[:1])]
        sheets = [*(table.sheet for table in tables), *found.spare]
        for key, name in self.request.columns.items():
            if name != NONE and not any(locate(s, name) or addends(s, name) for s in sheets):
                raise self._unusable(key, tables)

    def _unusable(self, key: str, tables: list[Table]) -> Problem:
        name = self.request.columns[key]
        meant = [t for t in tables if any(key == asked[1] for asked in t.asked.values())] or tables
        headers = "; ".join(f"{t.grid.name} has {t.listed(t.sheet.columns)}" for t in meant)
        others = [t.name(k) for t in meant for k in t.sheet.columns if t.name(k) != name]
        text = f"--column {key}={name}: no such column can be used. {headers}."
        close = difflib.get_close_matches(name, dict.fromkeys(others), 5, 0.75)
        if len(close) < 2:
            return Problem(text, columns={key: close[0] if close else None})
        asking, blank = choice("--column", f"{key.rpartition('.')[2]}_column", close)
        return Problem(f"{text} {asking}", columns={key: blank})

    def _cost_match(self) -> Match | None:
        """A sheet that nothing names as costs gives way to coordinates that can be priced."""
        found, request = self.roles, self.request
        if not found.routes:
            return None
        sheet, tables = found.routes[0].costs.sheet, (found.sites, found.customers)
        usable = [("x", "y"), *([("lat", "lon")] if request.cost_per_km is not None else [])]
        priced = any(all(t.levels(a) for t in tables for a in axes) for axes in usable)
        named = "costs" in request.tables or sheet.title_says("costs")
        if named or not priced or not all(t.sheet.title_says(t.role) for t in tables):
            return found.routes[0]
        self.notes.append(
            f"{WARNING}{sheet.label} has a number for pairs of sites and customers, and was "
            "ignored. To use it in place of the coordinates, add "
            f"--costs {quoted(sheet.short_address)}."
        )
        return None

    def _members(self, match: Match | None) -> list[Members]:
        found = self.roles
        linked = (match.site, match.customer) if match else (None, None)
        sides = [
            Members(table, link.key if link else table.own_key, found.spare, self.request)
            for table, link in zip((found.sites, found.customers), linked)
        ]
        places.divide(sides)
        for side in (side for side in sides if not side.rows):
            raise Problem(f"{side.table.grid.name} needs a header row with data below it.")
        if self.request.add_demands:
            sides[1].merge_repeats()
            self.notes.append("The demands in all the rows of one customer were added up.")
        return sides

    def _locate_fields(self) -> None:
        for side in self.sides:
            extra = ("handling_cost",) if side.role == "facilities" else ()
            fields = [
                f for f in (*names.QUANTITIES[side.role], *extra) if f not in self.request.values
            ]
            located = {field: side.locate(field) for field in fields}
            for field in sorted(fields):
                # Without a header, a column that is left over may be the capacity.
                table, required = side.table, field not in ("capacity", "handling_cost")
                unnamed = field == "capacity" and not table.sheet.header and not table.asked
                if not located[field] and (required or (unnamed and table.unused())):
                    raise absent.missing(side, field)
            self.numbers.quantities += side.fields.values()

    def _axes(self, needed: bool) -> tuple[str, str] | None:
        axes = coordinates.find_axes(self.sides)
        for side in self.sides:
            self.numbers.quantities += filter(None, (side.locate(axis) for axis in axes or ()))
        if needed and not axes:
            held = [s.noun for s in self.sides if s.is_located]
            self.faults.append(
                Problem(
                    "There are no costs. Add costs.csv or a sheet called costs, name a file with "
                    "--costs, or give both tables the columns lat and lon, or x and y."
                    + f" Only the {' '.join(held)}s have coordinates."
                    * (len(held) == 1)
                )
            )
        return axes

    def _check_rate(self, table: RouteTable | None, axes: tuple[str, str] | None) -> None:
        if table:
            table.check_rate()
        elif axes == ("lon", "lat") and self.request.cost_per_km is None:
            raise routes.rate_needed("There is no cost table, so costs come from lat and lon.")

    def _check_rows(self, match: Match | None) -> None:
        for side, link in zip(self.sides, (match.site, match.customer) if match else (None, None)):
            labels = _labels(match, link) if match and link and link.key is not None else None
            self._gathering(lambda side=side, labels=labels: strays.check_rows(side, labels))

    def _quantities(self, confirmed: bool) -> dict[str, Any]:
        request = self.request
        data: dict[str, Any] = dict(request.values)
        for side in self.sides:
            for field in (f for f in (*VALUES, "handling_cost") if f in side.fields):
                cells = side.fields[field]
                factor = routes.scale(cells, field, request, self.notes)
                values = side.read(field, self.numbers, request.blank.get(field))
                data[field] = routes.times(values, factor)
        customers = self.sides[1]
        *others, last = np.atleast_1d(data["demand"])
        if not confirmed and len(others) > 2 and last and np.isclose(last, sum(others), 1e-6, 0):
            raise strays.skipping(  # no cost table confirms that it is a customer
                customers,
                f"{customers.fields['demand'].where(len(others))}: this is the sum of the demands "
                "above it, like a totals row (if it is a customer, move it up)",
                customers.rows[-1:],
            )
        return data

    def _points(self, axes: tuple[str, str] | None, needed: bool) -> Points | None:
        if not axes:
            return None
        numbers = NumberReader(self.request.decimal, [], [])
        numbers.quantities = self.numbers.quantities
        try:
            points = coordinates.read_points(self.sides, axes, numbers, self.request.degrees_west)
        except Problem as problem:
            if needed:
                raise
            numbers.faults.append(problem)
        if not numbers.faults:
            self.notes += numbers.notes
            return points
        if needed:
            self.faults += numbers.faults
        else:
            self.notes.append(
                f"The coordinates are not used, so there is no map. {numbers.faults[0]}"
            )
        return None

    def _check_choices(self, table: RouteTable | None) -> None:
        tables = notes.tables_read(self.sides, table)
        honoured = {
            key
            for t in tables
            for field, (_, key) in t.asked.items()
            if t.declined(field) or t.used.get(field) in t.chosen[field]
        }
        for key in self.request.columns.keys() - honoured:
            raise self._unusable(key, tables)
        read = {*self.sides[0].fields, *self.sides[1].fields, table.field if table else "cost"}
        read |= {"distance"} & set(table.table.used if table else ())
        for field in self.request.scale.keys() - read:
            raise Problem(f"--scale {field}: no {field} column was read.", scale={field: None})


def _labels(match: Match, link: Link) -> frozenset[str]:
    sheet = match.costs.sheet
    if link.across:
        return frozenset(map(names.loose, sheet.grid.rows[link.index]))
    return sheet.labels(link.index)
