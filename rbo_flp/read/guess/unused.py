"""Warnings about what was left out, or seems to mean something else, each with its option."""

from collections.abc import Iterator

from rbo_flp.problem.checks import listing
from rbo_flp.read.guess.columns import Column, RoleTable, taken
from rbo_flp.read.guess.places import Places
from rbo_flp.read.guess.routes import RouteTable
from rbo_flp.read.guess.vocabulary import TIMES, is_rate, match, mentions, title_says
from rbo_flp.read.messages import Cure, Doubt, Note, Placeholder
from rbo_flp.read.options import Options
from rbo_flp.read.plan import QUANTITIES, REQUIRED
from rbo_flp.read.tables.spelling import IdIndex
from rbo_flp.read.tables.table import Table

_YES = {"yes", "y", "true", "1", "x", "ja", "oui", "si", "sí", "wahr"}
_NO = {"no", "n", "false", "0", "", "-", "nein", "non", "falsch"}
_ALLOWED = "candidate eligible available allowed feasible"
_RUNNING = "existing exist current open operating operational active built owned bestand bestehend"
# For a column of flags or states: the rule, and the words that call for it.
_STATES = {
    "keep_open": ("exist already", f"{_RUNNING} mandatory forced keep"),
    "keep_closed": ("may not open", "forbidden excluded unavailable banned"),
    "protected": ("cannot fail", "protected fortified hardened reliable"),
}
_NOT_COSTS = "flow shipment assignment allocation solution coverage profit revenue margin"
_PER_UNIT = "variable var handling unit processing production"
_LIKE = {
    "fixed_cost": "cost rent lease opex capex overhead expense investment",
    "capacity": "capacity cap limit max maximum size space storage volume pallet throughput supply "
    "bed seat area",
    "demand": "demand",
    "penalty": "penalty shortage stockout lost",
}


def notes(
    sides: list[Places], routes: RouteTable | None, used: list[Column], offered: list[Table]
) -> Iterator[Note]:
    read = [holder.table for side in sides for holder in side.holders]
    read += [routes.table] if routes else []
    for table in read:
        yield from _about_rows(table, sides[0].options)
    if unread := {table.label for table in offered} - {table.label for table in read}:
        yield Note(f"Not used as a table: {'; '.join(sorted(unread)[:12])}.")
    for side in sides:
        for holder in side.holders:
            yield from _about_columns(side, holder, used)
        yield from _about_tables(side, has_costs=bool(routes))
    yield from _about_routes(routes) if routes else ()


def _about_rows(table: Table, options: Options) -> Iterator[Note]:
    if table.skipped:
        yield Note(f"{table.label}: skipped row {listing(table.skipped).replace(chr(39), '')}.")
    for name, values in options.where.items():
        if name in table.kept:
            yield Note(f"{table.label}: only rows whose {name} is {listing(values)}.")
        elif columns := table.locate(name):
            held = listing(dict.fromkeys(table.cells(columns[0])), 4)
            text = f"no row of {table.label} has the {name} {listing(values)}"
            yield Doubt(f"{text}, so all were kept. They have {held}.")
    if code_page := table.grid.code_page:
        cure = Cure("If the ids look wrong, name another with", encoding=Placeholder("NAME"))
        yield Note(f"Text that is not Unicode was read as {code_page}.", cure)


def _about_columns(side: Places, holder: RoleTable, used: list[Column]) -> Iterator[Note]:
    table = holder.table
    for column in table.other_columns(taken(used, holder)):
        label = f"the column {table.heading(column)!r} of {table.label}"
        states = list(_states(side, column)) if holder is side.own and side.noun == "site" else []
        for rule, sites in states:
            text = f"{label} seems to mark sites that {_STATES[rule][0]}, and was ignored."
            yield Doubt(text, Cure("To respect it when solving, add", **{rule: sites}))
        is_quantity = not states and table.is_numeric(column) and any(table.cells(column))
        if is_quantity and (cures := _uses(side, holder, column)):
            yield Doubt(f"{label} was ignored.", *cures)
    key = side.joinable[holder][1] if holder is not side.own else None
    if key is not None and (demand := side.column("demand")) and demand.holder is holder:
        ids = IdIndex(side.ids, loosely=True)
        if lost := listing(x for x in dict.fromkeys(table.cells(key)) if x and ids.find(x) is None):
            yield Doubt(f"the demand of {lost} was ignored, as {side.table.label} has no such row.")


def _states(side: Places, column: int) -> Iterator[tuple[str, list[str]]]:
    heading = side.table.heading(column)
    cells = [side.table.grid.cell(row, column).casefold() for row in side.rows]
    are_flags = set(cells) <= _YES | _NO
    for rule, (_, words) in _STATES.items():
        marks = []
        if rule == "keep_closed" and mentions(heading, _ALLOWED) and are_flags:
            marks = [cell in _NO for cell in cells]
        elif mentions(heading, words) and are_flags:
            marks = [cell in _YES for cell in cells]
        elif mentions(heading, f"status state type kind {words}"):
            marks = [mentions(cell, words) and not mentions(cell, "not non no") for cell in cells]
        if any(marks):
            yield rule, [name for name, is_marked in zip(side.ids, marks) if is_marked]


def _uses(side: Places, holder: RoleTable, column: int) -> list[Cure]:
    """What a column of numbers may have been meant for."""
    heading, name = holder.table.heading(column), holder.table.name(column)
    costly = mentions(heading, "cost price rate fee charge handling kosten")
    per_unit = mentions(heading, _PER_UNIT) or is_rate("fixed_cost", heading)
    if side.noun == "site" and costly and per_unit and not side.column("handling_cost"):
        return [Cure("If it is a cost for each unit, add", columns={"handling_cost": name})]
    settled = {*side.options.values, *holder.asked}
    for field in (field for field in QUANTITIES[side.role] if field not in settled):
        used, is_like = side.column(field), mentions(heading, _LIKE[field])
        in_unknown_language = field == "capacity" and not heading.isascii()
        if not used and (is_like or in_unknown_language):
            return [Cure(f"If it is the {field}, add", columns={field: name})]
        if used and is_like and (match(field, heading) or field == "fixed_cost"):
            instead = f"The {field} is {used.heading!r} alone. To use this one, add"
            both = Cure("For their sum, add", columns={field: f"{used.heading}+{name}"})
            may_add = field == "fixed_cost" and used.holder is holder
            return [Cure(instead, columns={field: name}), *([both] if may_add else [])]
    return []


def _about_tables(side: Places, has_costs: bool) -> Iterator[Note]:
    """Tables that were left out, but seem to hold the capacities, or more places."""
    has_capacity = "capacity" in side.options.values or side.column("capacity")
    for other in (other for other in side.spare if other not in side.holders):
        table, lists_places = other.table, other.strength(REQUIRED[side.role]) and not has_costs
        if other in side.joinable:
            free = table.other_columns([side.joinable[other][1]])
            names = [f"{table.short_address}#{table.name(k)}" for k in free if table.is_numeric(k)]
            of_sites = side.noun == "site" and not title_says(table, "customers")
            if of_sites and not has_capacity and len(names) == 1:
                cure = Cure("If it has the capacities, add", columns={"capacity": names[0]})
                yield Doubt(f"{table.label} was ignored.", cure)
        elif lists_places and other.own_key is not None:
            more = listing(sorted(set(table.cells(other.own_key)) - {"", *side.ids}), 3)
            text = f"{table.label} seems to list more {side.noun}s ({more}), and was ignored."
            yield from [Doubt(f"{text} To include them, put all in one table.")] if more else []


def _about_routes(routes: RouteTable) -> Iterator[Note]:
    """A cost table whose name or heading says something else."""
    table, options, title = routes.table, routes.options, "".join(routes.table.titles[:1])
    of_costs, costs, is_long = routes.name == "cost", routes.layout.costs, routes.layout.is_long
    meant = "costs" in options.tables or title_says(table, "costs") or not of_costs
    if not meant and mentions(title, _NOT_COSTS):
        yield Doubt(f"{table.label} was taken as the costs, though its name says otherwise.")
    is_plain = of_costs and not routes.stated and "cost" not in options.scale
    if is_plain and (mentions(routes.heading, TIMES) or mentions(title, TIMES)):
        cure = Cure("To price them, add", scale={"cost": Placeholder("RATE")})
        yield Doubt(f"{table.label} seems to hold times, which were taken as costs.", cure)
    if of_costs and mentions(routes.heading, "total") and not options.whole_demand_costs:
        cure = Cure("If it is for a customer's whole demand, add", whole_demand_costs=True)
        yield Doubt(f"{routes.heading!r} was taken as the cost of one unit.", cure)
    for column in table.other_columns(taken(routes.columns, costs)) if is_long else ():
        yield from _about_route_column(costs, column)


def _about_route_column(costs: RoleTable, column: int) -> Iterator[Note]:
    table, heading = costs.table, costs.table.heading(column)
    text = f"the column {heading!r} of {table.label} was ignored."
    if mentions(heading, f"{_ALLOWED} active"):
        cells = set(map(str.casefold, table.cells(column)))
        if cells <= _YES | _NO and cells & _NO and cells & _YES:
            kept = {table.name(column): sorted(cells & _YES)}
            yield Doubt(text, Cure("To drop the other routes, add", where=kept, no_route=["blank"]))
    elif match("capacity", heading) and not table.is_divided:
        yield Doubt(f"{text} Routes have no capacities of their own here.")
    elif match("cost", heading) and "cost" not in costs.asked:
        yield Doubt(f"{text} If it is part of the cost of one unit, add it in.")
