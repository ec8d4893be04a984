"""What the routes' numbers mean: costs or distances, in which unit, and which routes exist."""

from copy import copy

import numpy as np

from rbo_flp.problem.checks import Floats
from rbo_flp.problem.doubts import WARNING
from rbo_flp.read import hints, long, names, units
from rbo_flp.read.advice import Placeholder, Problem
from rbo_flp.read.coordinates import Points
from rbo_flp.read.grids import Cells
from rbo_flp.read.layout import which_way
from rbo_flp.read.matching import Match
from rbo_flp.read.matrix import CostMatrix
from rbo_flp.read.members import Members
from rbo_flp.read.numbers import NumberReader
from rbo_flp.read.request import Request

FARTHEST_KM = 10_000  # few networks have a longer median route
ASK_RATE = "Give the cost of moving one unit one km with --cost-per-km."


def rate_needed(text: str) -> Problem:
    return Problem(f"{text} {ASK_RATE}", cost_per_km=Placeholder("COST_PER_KM"))


class RouteTable:
    """A sheet with a number for each pair."""

    def __init__(
        self, match: Match, sides: list[Members], request: Request, notes: list[str]
    ) -> None:
        self.match = match = long.completed(match)
        self.table, self.sides, self.request, self.notes = match.costs, sides, request, notes
        sheet = self.table.sheet
        self.column = long.value_column(match, request) if match.is_long else None
        lines = {link.across: link.index for link in (match.site, match.customer) if link}
        corner = sheet.grid.cell(lines.get(True, 0), lines.get(False, -1))
        self.heading = corner if self.column is None else sheet.heading(self.column)
        self.texts = [self.heading, *sheet.titles, sheet.preamble]
        kinds = (
            field
            for text in self.texts[: None if request.cost_per_km is not None else 2]
            for field in ("distance", "cost")
            if names.match(field, text)
        )
        self.stated = "distance" if "distance" in self.table.used else next(kinds, None)
        declared = request.distance_unit and request.cost_per_km is not None
        self.field = "distance" if declared else self.stated or "cost"

    def check_rate(self) -> None:
        name, rate = self.table.grid.name, self.request.cost_per_km
        if self.field == "distance" and rate is None:
            raise rate_needed(f"{name} holds distances.")
        if self.field == "cost" and rate is not None:
            text = (
                f"{name} holds costs, so --cost-per-km has no use. If they are distances, say so "
                "with --distance-unit (km, m or mi). To use coordinates, add --costs coordinates."
            )
            if names.match("cost", self.heading):
                raise Problem(text, cost_per_km=None)
            unit = units.distance_unit(*self.texts) or Placeholder("UNIT", "km")
            raise Problem(text, distance_unit=unit)

    def locate(self) -> Cells:
        if rival := self.match.rival:
            self._settle(rival)
        self.cells, self._description = self._cells(self.match, self.sides, self.notes)
        self.cells.heading = self.heading
        return self.cells

    def _cells(self, match: Match, sides: list[Members], notes: list[str]) -> tuple[Cells, str]:
        if self.column is not None:
            return long.Long(match, sides, self.request, notes).cells(self.column), ""
        matrix = CostMatrix(match, sides, self.request, notes)
        return matrix.cells(), matrix.description

    def _settle(self, rival: Match) -> None:
        """Two readings fit equally well. Ask, unless they agree, as in a symmetric table."""
        match = self.match
        pairs = zip(self.sides, (match.site, match.customer), (rival.site, rival.customer))
        as_rival = []
        for side, own, link in pairs:
            as_rival.append(copy(side))
            if link and link.key is not None and side.key != link.key:
                if own and side.key is not None:
                    raise side.table.which("id", [side.key, link.key])
                as_rival[-1].ids = [side.table.grid.cell(row, link.key) for row in side.rows]
        if match.is_long == rival.is_long:
            one, other = self._cells(match, self.sides, []), self._cells(rival, as_rival, [])
            if list(one[0]) == list(other[0]):
                return
        link = match.customer or match.site
        assert link
        field = "customer" if link.across != (link is match.customer) else "facility"
        side_link = next((k for k in (match.customer, match.site) if k and not k.across), None)
        column = side_link.index if side_link else self.table.sheet.columns[0]
        text = "the ids fit either way round, so the rows can be sites or customers"
        raise which_way(f"{self.table.where(column)}: {text}", column, field)

    def note(self) -> str:
        if self.column is not None:
            return self.table.note(" (long table)")
        return f"costs from {self.table.sheet.label}: {self._description}."

    def read(self, numbers: NumberReader) -> Floats:
        """Costs, or distances in km."""
        values = self._values(self.cells, self.field, numbers)
        if self.field == "distance":
            suffixed = (cell for cell in self.cells if cell.endswith((" km", " mi", " miles")))
            unit = units.distance_unit(next(suffixed, ""), *self.texts)
            return in_km(values, unit, self.request, self.notes)
        if any(names.mentions(text, names.TIMES) for text in self.texts[:2]) and not (
            self.stated or "cost" in self.request.scale
        ):
            self.notes.append(
                f"{WARNING}{self.table.sheet.label} seems to hold times, which were taken as "
                "costs. To price them, add --scale cost=RATE."
            )
        return values

    def distances_beside(self, numbers: NumberReader) -> Floats | None:
        """The distances of a long table that has costs too."""
        if self.column is None or (column := self.table.find("distance")) is None:
            return None
        heading, rows = self.table.sheet.heading(column), self.cells.rows
        cells = Cells(self.table.grid, rows, [column] * len(rows), heading)
        values = self._values(cells, "distance", numbers)
        return in_km(values, units.distance_unit(heading), self.request, self.notes)

    def _values(self, cells: Cells, field: str, numbers: NumberReader) -> Floats:
        request, (sites, customers) = self.request, self.sides

        def whose(k: int) -> str:
            i, j = divmod(k, len(sites.ids))
            return f"customer {customers.whose(i)} from site {sites.whose(j)}"

        factor = scale(cells, field, request, self.notes)
        blank = np.inf if request.blank_is_no_route else None
        values = numbers.read(cells, field, whose, blank, [*request.markers, *request.marker_words])
        values = without_markers(values.reshape(-1, len(sites.ids)), request)
        self.notes += [WARNING + text for text in hints.about_marker(values, field, request)]
        return times(values, factor)


def scale(cells: Cells, field: str, request: Request, notes: list[str]) -> float:
    """The factor for a field. A header in thousands needs one, unless the user chose the column."""
    if field in request.scale:
        notes.append(f"{field} was multiplied by {request.scale[field]:,.10g}.")
        return request.scale[field]
    if factor := units.multiple(cells.heading):
        text = f"the header {cells.heading!r} says {units.in_words(factor)}"
        option = f"--scale {field}={factor:.10g}"
        column = "cost" if field == "distance" else field
        if request.is_undecided(field) or request.is_undecided(column):
            blank = Placeholder(f"{field.upper()}_FACTOR", factor)
            raise Problem(
                f"{cells.grid.name}: {text}. {blank} is {factor:.10g} if you choose that column, "
                "and 1 for one that stands as it is.",
                scale={field: blank},
            )
        if not request.was_typed(column):
            raise Problem(
                f"{cells.grid.name}: {text}. Multiply it out with {option}, or take it as it "
                f"stands with --scale {field}=1.",
                scale={field: factor},
            )
        notes.append(
            f"{WARNING}{text}, but it was taken as it stands. To convert it, add {option}."
        )
    return 1.0


def without_markers(values: Floats, request: Request) -> Floats:
    for marker in request.markers:
        values = np.where(values >= marker if marker > 0 else values == marker, np.inf, values)
    return values


def times(values: Floats, factor: float | Floats) -> Floats:
    """A missing route stays missing, even at a rate of 0."""
    missing = np.isinf(values)
    return np.where(missing, np.inf, np.where(missing, 0, values) * factor)


def in_km(values: Floats, stated: str | None, request: Request, notes: list[str]) -> Floats:
    unit = request.distance_unit or stated or "km"
    finite = values[np.isfinite(values)]
    if not (request.distance_unit or stated) and finite.size and np.median(finite) > FARTHEST_KM:
        notes.append(
            f"{WARNING}the distances were taken as km, which puts most of them beyond "
            f"{FARTHEST_KM:,} km. If they are metres, add --distance-unit m."
        )
    if unit != "km":
        notes.append(f"Distances were converted from {units.UNIT_NAMES[unit]} to km.")
    return values / 1000 if unit == "m" else values * units.KM_IN[unit]


def between(points: Points, request: Request, notes: list[str]) -> Floats:
    """Distances from coordinates. Planar ones keep their own unit unless km are asked for."""
    in_use = (request.cost_per_km, request.max_distance) != (None, None)
    if points.geographic or not in_use:
        return points.distances()
    return in_km(points.distances(), points.unit, request, notes)
