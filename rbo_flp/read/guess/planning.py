"""From the input and its options to a Plan. A Question that an option settles is raised."""

import difflib
from dataclasses import replace
from typing import Any

from rbo_flp.problem.checks import listing
from rbo_flp.problem.instance import check_size
from rbo_flp.read.grids.files import existing
from rbo_flp.read.guess import coordinates, quantities, unused
from rbo_flp.read.guess.catalog import Catalog
from rbo_flp.read.guess.columns import NONE, Column, RoleTable, source_line
from rbo_flp.read.guess.conversions import with_factors
from rbo_flp.read.guess.fixed_formats import fixed_plan, given_fields
from rbo_flp.read.guess.layouts import Layout
from rbo_flp.read.guess.odd_rows import check_rows
from rbo_flp.read.guess.places import Places
from rbo_flp.read.guess.reshaping import rows_of
from rbo_flp.read.guess.roles import RoleFinder, Roles
from rbo_flp.read.guess.routes import RouteTable
from rbo_flp.read.guess.shared_ids import labels_along
from rbo_flp.read.guess.units import marks, unit_of
from rbo_flp.read.guess.vocabulary import title_says
from rbo_flp.read.messages import Cure, Doubt, Log, Note, Question, choose_column, faults, gathering
from rbo_flp.read.options import Options
from rbo_flp.read.plan import DEGREES, FURTHER, PLANE, Field, Plan, Unit

_TEXTS = ("id", "name", "fail_together")


class Planner:
    """Plans one input, as often as the options change."""

    def __init__(self, source: Any) -> None:
        self._path = None if source is None else existing(source)
        self._catalog: Catalog | None = None

    def plan(self, options: Options, log: Log) -> Plan:
        if not self._catalog and (plan := fixed_plan(self._path, options, log)):
            return plan
        self._catalog = self._catalog or Catalog(self._path, options)
        return _Draft(RoleFinder(self._catalog, options).roles(), options, log).plan()


class _Draft:
    def __init__(self, roles: Roles, options: Options, log: Log) -> None:
        self.roles, self.options, self.log = roles, options, log
        self.holders = [*roles.sides, *(layout.costs for layout in roles.layouts[:1])]
        tables = [*(holder.table for holder in self.holders), *roles.spare]
        for key, name in options.columns.items():
            if name != NONE and not any(t.locate(name) or t.addends(name) for t in tables):
                raise self._unusable(key)
        self.layout = self._cost_layout()
        self.lines = self.layout.lines if self.layout else {}
        keys = [self.lines[own].key if own in self.lines else own.own_key for own in roles.sides]
        self.sides = list(map(self._side, roles.sides, keys, rows_of(roles.sides, keys)))
        check_size(*(len(side.ids) for side in self.sides))

    def plan(self) -> Plan:
        """It lacks the routes if the log has a Question."""
        options, log, sides = self.options, self.log, self.sides
        for side in sides:
            quantities.find_all(side)
        axes = coordinates.find(sides)
        routes = RouteTable(self.layout, sides, log) if self.layout else None
        if routes:
            routes.check_rate()
        else:
            coordinates.check_priced(sides, axes, log)
        for side in sides:
            line = self.lines.get(side.own)
            in_costs = line.labels if line and line.key is not None else None
            with gathering(log):
                check_rows(side, in_costs, has_costs=bool(routes))
            side.use(side.name_column())
            for field, name in options.further.items():
                side.use(side.named_column(field, name) if FURTHER[field] == side.role else None)
        numeric = ((s, c) for s in sides for c in s.columns if c.field not in _TEXTS)
        fields = [*(self._field(side, column) for side, column in numeric), *given_fields(options)]
        if not faults(log):
            with gathering(log):
                fields += self._route_fields(routes, fields)
        fields = [replace(f, marks=options.decimal or marks(f, fields, log)) for f in fields]
        fields = with_factors(fields, options, log)
        lines = () if faults(log) else tuple(self._account(fields, routes))
        rosters = {side.role: side.roster() for side in sides}
        return Plan(rosters, tuple(fields), options.max_distance, options.whole_demand_costs, lines)

    def _cost_layout(self) -> Layout | None:
        """A table that nothing names as costs gives way to coordinates that can be priced."""
        if not self.roles.layouts:
            return None
        table, sides = self.roles.layouts[0].table, self.roles.sides
        usable = [PLANE] if self.options.cost_per_km is None else [PLANE, DEGREES]
        priced = any(all(side.levels(a) for side in sides for a in axes) for axes in usable)
        named = "costs" in self.options.tables or title_says(table, "costs")
        if named or not priced or not all(title_says(side.table, side.role) for side in sides):
            return self.roles.layouts[0]
        text = f"{table.label} has a number for pairs of sites and customers, and was ignored."
        cure = Cure("To use it in place of the coordinates, add", costs=table.short_address)
        self.log.append(Doubt(text, cure))
        return None

    def _side(self, own: RoleTable, key: int | None, rows: list[int]) -> Places:
        ids = own.default_ids
        if self.layout and (line := self.lines.get(own)) and line.by_count:
            [other] = (each for each in self.lines.values() if each is not line)
            labels = labels_along(self.layout.table, line, other)
            if len(labels) == len(ids):
                ids = sorted(labels, key=int) if all(map(str.isdecimal, labels)) else labels
                order = f"its rows were taken in the cost table's order: {listing(ids, 4)}"
                self.log.append(Note(f"{own.table.label} has no ids, so {order}."))
        by_row = dict(zip(own.table.body, ids))
        own_ids = {row: by_row[row] if key is None else own.grid.value(row, key) for row in rows}
        return Places(own, key, own_ids, self.roles.spare)

    def _field(self, side: Places, column: Column) -> Field:
        name, table, cells = column.field, column.holder.table, side.cells(column)
        field = Field(name, side.role, column.origin, cells, column=table.name(column.indices[0]))
        if name in DEGREES:
            return replace(field, factor=coordinates.sign(side, column, cells.texts, self.log))
        headings = [table.heading(k) for k in column.indices]
        if column.holder.is_all_about(name):
            headings += [table.heading(table.columns[0]), table.titles[0]]
        unit = Unit() if name == "priority" else unit_of(name, headings, table, cells, self.log)
        return replace(field, unit=unit, blank=self.options.blank.get(name))

    def _route_fields(self, routes: RouteTable | None, others: list[Field]) -> list[Field]:
        """The cost, and the distance if it is needed."""
        options, fields = self.options, routes.fields() if routes else []
        if not routes or (options.max_distance is not None and fields[-1].name != "distance"):
            fields.append(self._distance_table() or coordinates.distance(others))
        if fields[0].name == "distance":
            rate = 1.0 if options.cost_per_km is None else options.cost_per_km
            factor = rate if routes else rate * options.scale.get("cost", 1)
            markers = () if routes else options.no_route
            fields.append(Field("cost", "costs", "the distance", factor=factor, no_route=markers))
            how = "The costs are {:g} × those distances." if routes else "costs: {:g} × {}."
            self.log.append(Note(how.format(factor, fields[0].origin)))
        return fields

    def _distance_table(self) -> Field | None:
        """Beside that of the costs."""
        for layout in self.roles.layouts[1:] if self.layout else ():
            other = RouteTable(layout, self.sides, self.log) if layout.is_whole else None
            if other and other.name == "distance":
                self.log.append(Note(f"The distances are those of {other.table.label}."))
                return other.fields()[0]
        return None

    def _account(self, fields: list[Field], routes: RouteTable | None) -> list[str]:
        """An option that had no effect is a mistake. If none is, say what was read from where."""
        used = [column for each in (*self.sides, routes) if each for column in each.columns]
        chosen = (c for c in used if c.indices[0] in c.holder.chosen.get(c.field, ()))
        honoured = {column.holder.asked[column.field][1] for column in chosen}
        honoured |= {key for h in self.holders for f, (_, key) in h.asked.items() if h.declined(f)}
        for key in sorted(self.options.columns.keys() - honoured):
            raise self._unusable(key)
        read = {field.name for field in fields if field.cells} | (set() if routes else {"cost"})
        for name in sorted(self.options.scale.keys() - read):
            raise Question(f"No {name} column was read.", Cure("Leave out", scale={name: None}))
        offered = [*self.roles.spare, *(layout.table for layout in self.roles.layouts)]
        self.log += unused.notes(self.sides, routes, used, offered)
        lines = [source_line(holder, used) for side in self.sides for holder in side.holders]
        if routes and not routes.layout.is_long:
            return [*lines, f"costs from {routes.table.label}: a matrix with {routes.shape}."]
        return [*lines, source_line(routes.layout.costs, used)] if routes else lines

    def _unusable(self, key: str) -> Question:
        name = self.options.columns[key]
        meant = [h for h in self.holders if any(key == asked for _, asked in h.asked.values())]
        tables = [holder.table for holder in meant or self.holders]
        headers = "; ".join(f"{t.grid.name} has {t.listed(t.columns)}" for t in tables)
        text = f"{key}={name}: no such column can be used. {headers}."
        others = dict.fromkeys(t.name(k) for t in tables for k in t.columns if t.name(k) != name)
        if not (close := difflib.get_close_matches(name, others, 5, 0.75)):
            return Question(text, Cure("Leave out", columns={key: None}))
        one = Cure("Try", columns={key: close[0]})
        return Question(text, choose_column(key, close) if len(close) > 1 else one)
