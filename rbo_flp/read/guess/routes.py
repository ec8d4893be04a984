"""A table with a number for each pair: whether it holds costs or distances, and in which cells."""

from copy import copy
from dataclasses import replace
from itertools import chain

from rbo_flp.read.grids.cells import Cells
from rbo_flp.read.guess.columns import Column, taken
from rbo_flp.read.guess.layouts import Layout
from rbo_flp.read.guess.long import LongTable
from rbo_flp.read.guess.matrix import Matrix
from rbo_flp.read.guess.pairs import which_way
from rbo_flp.read.guess.places import Places
from rbo_flp.read.guess.shared_ids import other_edge
from rbo_flp.read.guess.units import distance_unit, unit_of
from rbo_flp.read.guess.vocabulary import match
from rbo_flp.read.messages import Cure, Log, Placeholder, Question
from rbo_flp.read.plan import Field

ASK_RATE = Cure("Give the cost of one unit for one km with", cost_per_km=Placeholder("COST_PER_KM"))


class RouteTable:
    def __init__(self, layout: Layout, sides: list[Places], log: Log) -> None:
        self.layout = layout = _with_both_sides(layout, sides)
        self.table, self.sides, self.options, self.log = layout.table, sides, sides[0].options, log
        self.columns = LongTable(layout, sides, log).columns() if layout.is_long else []
        table, top, edge = self.table, layout.top, layout.edge
        corner = table.grid.cell(top.index, edge.index) if top and edge else ""
        self.heading = table.heading(self.columns[-1].indices[0]) if self.columns else corner
        priced = self.options.cost_per_km is not None
        texts = [self.heading, *table.titles, " ".join(table.preamble)][: None if priced else 2]
        kinds = (field for text in texts for field in ("distance", "cost") if match(field, text))
        found = [column.field for column in self.columns if column.field == "distance"]
        self.stated = next(chain(found, kinds), "")
        self.name = "distance" if priced and self.options.distance_unit else self.stated or "cost"

    def check_rate(self) -> None:
        name, rate = self.table.grid.name, self.options.cost_per_km
        if self.name == "distance" and rate is None:
            raise Question(f"{name} holds distances.", ASK_RATE)
        if self.name == "cost" and rate is not None:
            unit = distance_unit(self.heading, *self.table.titles, *self.table.preamble)
            blank = Placeholder("UNIT", "km", ("km", "m", "mi"))
            as_km = Cure("If they are distances, say so with", distance_unit=unit or blank)
            as_costs = Cure("If they are costs, leave out", cost_per_km=None)
            cures = [as_costs, as_km] if match("cost", self.heading) else [as_km, as_costs]
            if all(side.is_located for side in self.sides):
                cures.append(Cure("To use the coordinates, add", costs="coordinates"))
            raise Question(f"{name} holds costs, so a cost per km has no use.", *cures)

    def fields(self) -> list[Field]:
        """Its values; and a long table's distances beside its costs, if a limit needs them."""
        layout, costs = self.layout, self.layout.costs
        if layout.rival:
            self._settle(layout.rival)
        cells, last = self._cells(layout, self.sides, self.log)
        if not layout.is_long:
            self.columns = [last]
            how = ("in file order", "partly in file order", "matched by id")[len(layout.lines)]
            self.shape = f"a row for each {last.field.replace('facility', 'site')}, {how}"
        origin = last.origin if layout.is_long else f"{self.table.label}: {self.shape}"
        fields = [self._field(self.name, origin, cells, self.heading)]
        wants_km = layout.is_long and self.name == "cost" and self.options.max_distance is not None
        if wants_km and (beside := costs.find("distance", taken(self.columns, costs))):
            cells = replace(cells, columns=beside.indices * len(cells.rows))
            fields.append(self._field("distance", beside.origin, cells, beside.heading))
            self.columns.append(beside)
        return fields

    def _field(self, name: str, origin: str, cells: Cells, heading: str) -> Field:
        unit, markers = unit_of(name, [heading], self.table, cells, self.log), self.options.no_route
        blank = float("inf") if self.options.blank_is_no_route else None
        return Field(name, "costs", origin, cells, unit=unit, blank=blank, no_route=markers)

    def _cells(self, layout: Layout, sides: list[Places], log: Log) -> tuple[Cells, Column]:
        if not layout.is_long:
            return Matrix(layout, sides, log).locate()
        return LongTable(layout, sides, log).locate(self.columns[2].indices[0]), self.columns[2]

    def _settle(self, rival: Layout) -> None:
        """Two layouts fit equally well. Ask, unless they agree, as in a symmetric table."""
        layout, as_rival = self.layout, [copy(side) for side in self.sides]
        for side in as_rival:
            line = rival.lines.get(side.own)
            if line and line.key is not None and line.key != side.key:
                if side.own in layout.lines and side.key is not None:
                    raise side.own.which("id", [side.key, line.key])
                side.ids = [side.table.grid.cell(row, line.key) for row in side.rows]
        if layout.is_long == rival.is_long:
            one, _ = self._cells(layout, self.sides, [])
            if one.texts == self._cells(rival, as_rival, [])[0].texts:
                return
        *_, (last, line) = layout.lines.items()
        field = "customer" if (last.role == "customers") != line.across else "facility"
        edge = layout.edge if line.across else line
        column = edge.index if edge else self.table.columns[0]
        text = "the ids fit either way round, so the rows can be sites or customers."
        raise which_way(f"{self.table.head(column)}: {text}", column, field)


def _with_both_sides(layout: Layout, sides: list[Places]) -> Layout:
    """A long table in which one side's ids are all unknown, so that they can be named as such."""
    guess = other_edge(layout.costs, layout.edge) if layout.edge and not layout.is_whole else None
    if not guess or guess.across:
        return layout
    return Layout(layout.costs, {side.own: layout.lines.get(side.own, guess) for side in sides})
