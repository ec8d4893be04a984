"""Warnings about what was left out, or seems to mean something else, each with its option."""

from collections.abc import Iterator

from rbo_flp.problem import doubts
from rbo_flp.problem.checks import Floats, listing
from rbo_flp.problem.instance import Instance
from rbo_flp.read import names, units
from rbo_flp.read.advice import quoted
from rbo_flp.read.members import Members
from rbo_flp.read.request import Request
from rbo_flp.read.tables import Table

_YES = {"yes", "y", "true", "1", "x", "ja", "oui", "si", "sí", "wahr"}
_NO = {"no", "n", "false", "0", "", "-", "nein", "non", "falsch"}
_FLAGS = _YES | _NO
_ALLOWED = "candidate eligible available allowed feasible"
_RUNNING = "existing exist current open operating operational active built owned bestand bestehend"
# For a column of flags or states: the option, and the words that call for it.
_STATES = {
    "--keep-open": ("exist already", f"{_RUNNING} mandatory forced keep"),
    "--keep-closed": ("may not open", "forbidden excluded unavailable banned"),
    "--protected": ("cannot fail", "protected fortified hardened reliable"),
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


def about_columns(side: Members, request: Request) -> Iterator[str]:
    if side.strangers:
        strangers = listing(dict.fromkeys(side.strangers))
        yield f"the demand of {strangers} was ignored, as {side.table.sheet.label} has no such row."
    for table in side.tables:
        for column in table.unused():
            label = f"the column {table.sheet.heading(column)!r} of {table.sheet.label}"
            of_sites = side.role == "facilities" and table is side.table
            if of_sites and (states := list(_states(side, column))):
                yield from (f"{label} {text}" for text in states)
            elif table.sheet.is_numeric(column) and (
                text := _quantity(side, table, column, request)
            ):
                yield f"{label} was ignored. {text}"


def _states(side: Members, column: int) -> Iterator[str]:
    heading = side.table.sheet.heading(column)
    cells = [side.table.grid.cell(row, column).casefold() for row in side.rows]
    for option, (meaning, words) in _STATES.items():
        if option == "--keep-closed" and names.mentions(heading, _ALLOWED) and set(cells) <= _FLAGS:
            marked = [name for name, cell in zip(side.ids, cells) if cell in _NO]
        elif names.mentions(heading, words) and set(cells) <= _FLAGS:
            marked = [name for name, cell in zip(side.ids, cells) if cell in _YES]
        elif names.mentions(heading, f"status state type kind {words}"):
            states = [
                names.mentions(c, words) and not names.mentions(c, "not non no") for c in cells
            ]
            marked = [name for name, state in zip(side.ids, states) if state]
        else:
            continue
        if marked:
            gap = "=" if marked[0].startswith("-") else " "
            yield (
                f"seems to mark sites that {meaning}, and was ignored. To respect it, add "
                f"{option}{gap}{quoted(','.join(marked))}."
            )


def _quantity(side: Members, table: Table, column: int, request: Request) -> str | None:
    heading = table.sheet.heading(column)

    def option(field: str) -> str:
        return "--column " + quoted(f"{field}={table.name(column)}")

    if not any(table.sheet.cells(column)):
        return None
    costly = names.mentions(heading, "cost price rate fee charge handling kosten")
    per_unit = names.mentions(heading, _PER_UNIT) or names.is_rate("fixed_cost", heading)
    if side.role == "facilities" and costly and per_unit and "handling_cost" not in side.fields:
        return f"If it is a cost for each unit, {option('handling_cost')} adds it to the routes."
    for field in names.QUANTITIES[side.role]:
        settled = field in request.values or field in table.asked
        if settled or not names.mentions(heading, _LIKE[field]):
            continue
        if field not in side.fields:
            return f"If it is the {field}, add {option(field)}."
        if names.match(field, heading) or field == "fixed_cost":
            used = side.fields[field].heading
            both = quoted(f"{field}={used}+{table.name(column)}")
            adding = f"; to add them, --column {both}" * (field == "fixed_cost")
            return f"The {field} is {used!r} alone. To use this one, add {option(field)}{adding}."
    in_unknown_language = not heading.isascii()
    if side.lacks_capacity and "capacity" not in table.asked and in_unknown_language:
        return f"If it is the capacity, add {option('capacity')}."
    return None


def about_sheets(side: Members, has_costs: bool) -> Iterator[str]:
    """Sheets that were left out, but seem to hold the capacities, or more places."""
    required = names.REQUIRED[side.role]
    for table in (table for table in side.spare if table not in side.tables):
        sheet = table.sheet
        if table in side.joinable:
            numeric = [k for k in table.unused() if sheet.is_numeric(k)]
            if side.lacks_capacity and len(numeric) == 1 and not sheet.title_says("customers"):
                option = quoted(f"capacity={sheet.short_address}#{table.name(numeric[0])}")
                yield f"{sheet.label} was ignored. If it has the capacities, add --column {option}."
        elif not has_costs and table.strength(required) and table.own_key is not None:
            more = sorted(set(sheet.cells(table.own_key)) - {"", *side.ids})
            text = f"{sheet.label} seems to list more {side.noun}s ({listing(more, 3)})"
            if more:
                yield f"{text}, and was ignored. To include them, put all in one table."


def about_routes(table: Table, request: Request) -> Iterator[str]:
    """A cost table whose name, or whose other columns, say something else."""
    sheet = table.sheet
    meant = "costs" in request.tables or sheet.title_says("costs") or "distance" in table.used
    if not meant and any(names.mentions(title, _NOT_COSTS) for title in sheet.titles[:1]):
        yield f"{sheet.label} was taken as the costs, though its name says otherwise."
    for column in table.unused() if {"facility", "customer"} <= table.used.keys() else ():
        heading = sheet.heading(column)
        label = f"the column {heading!r} of {sheet.label} was ignored."
        if names.mentions(heading, f"{_ALLOWED} active"):
            cells = set(map(str.casefold, sheet.cells(column)))
            if cells <= _FLAGS and cells & _NO and cells & _YES:
                option = quoted(f"{table.name(column)}={','.join(sorted(cells & _YES))}")
                yield f"{label} To drop the other routes, add --where {option} --no-route blank."
        elif names.match("capacity", heading) and not sheet.is_divided:
            yield f"{label} Routes have no capacities of their own here."
        elif names.match("cost", heading) and "cost" not in table.asked:
            yield f"{label} If it is part of the cost of one unit, add it in."


def about_margins(table: Table, request: Request) -> Iterator[str]:
    """A title or a skipped row may give the unit of all the figures."""
    sheet = table.sheet
    if request.scale:
        return
    field = "cost" if table.role == "costs" and request.cost_per_km is None else "FIELD"
    for text in (sheet.preamble, *(cell for row in sheet.skipped.values() for cell in row)):
        if not text.replace(",", "").isdigit() and (factor := units.multiple(text)):
            yield (
                f"{sheet.label} says {text.strip()[:60]!r}, but its figures were taken as they "
                f"stand. To multiply a field, add --scale {field}={factor:.10g}."
            )
            return


def about_units(sides: list[Members], route_heading: str, request: Request) -> Iterator[str]:
    """Headings whose period or quantity is not that of the demand."""
    headings = {field: cells.heading for side in sides for field, cells in side.fields.items()}
    headings["cost"] = route_heading if names.is_rate("fixed_cost", route_heading) else ""
    demand = headings.get("demand", "")

    def ratio(field: str, sizes: dict[float, str]) -> float:
        own, wanted = units.size(headings.get(field, ""), sizes), units.size(demand, sizes)
        return own / wanted if own and wanted else 1.0

    is_total = names.mentions(route_heading, "total") and request.cost_per_km is None
    if is_total and not request.whole_demand_costs:
        yield (
            f"{route_heading!r} was taken as the cost of one unit. If it is for a customer's whole "
            "demand, add --whole-demand-costs."
        )
    factors = {
        "fixed_cost": 1 / ratio("fixed_cost", units.PERIODS),
        "capacity": ratio("capacity", units.WEIGHTS) / ratio("capacity", units.PERIODS),
        "cost": 1 / ratio("cost", units.WEIGHTS),
    }
    for field, factor in factors.items():
        if factor != 1 and not request.scale.keys() & {field, "demand"}:
            yield (
                f"{headings[field]!r} and {demand!r} differ in unit or period, but were taken as "
                f"they stand. To convert the first, add --scale {field}={factor:.6g}."
            )


def about_marker(values: Floats, field: str, request: Request) -> Iterator[str]:
    if not request.markers and (marker := doubts.marker(values)) is not None:
        yield (
            f'the {field} {marker:.15g} looks like a marker for "no route", but was '
            "taken as real, and RBO's operator uses any route rather than leave demand unmet. "
            f"If there is no such route, add --no-route {marker:.15g}."
        )


def about_values(instance: Instance, request: Request, in_km: bool = False) -> Iterator[str]:
    if text := doubts.unreached_customers(instance):
        yield text
    if text := doubts.sliver_of_capacity(instance):
        yield f"{text} If not, convert one, as with --scale capacity=1000."
    if text := doubts.dear_routes(instance):
        if request.cost_per_km is not None:
            metres = " For metres, add --distance-unit m." * (not in_km)
            yield f"{text} Is the rate for one unit?{metres}"
        elif request.whole_demand_costs:
            yield f"{text} Are they in the same unit?"
        else:
            yield f"{text} If they are for a customer's whole demand, add --whole-demand-costs."
