"""An instance's notes: what was read from where, what was assumed, and then the warnings."""

from collections.abc import Iterator
from itertools import permutations

from rbo_flp.problem.checks import listing
from rbo_flp.problem.doubts import WARNING, is_warning
from rbo_flp.problem.instance import Instance
from rbo_flp.read import hints
from rbo_flp.read.members import Members
from rbo_flp.read.request import Request
from rbo_flp.read.roles import Roles
from rbo_flp.read.routes import RouteTable
from rbo_flp.read.tables import Table
from rbo_flp.results.summary import missing_routes, unlimited_sites


def of_tables(
    instance: Instance,
    found: Roles,
    sides: list[Members],
    table: RouteTable | None,
    gathered: list[str],
) -> list[str]:
    request, tables = sides[0].request, tables_read(sides, table)
    for one, other in permutations(tables, 2):
        if one.grid.name == other.grid.name and type(one.grid) is type(other.grid):
            one.used_elsewhere |= other.taken()
    sources = [t.note() for side in sides for t in side.tables]
    notes = [*sources, *([table.note()] if table else []), *gathered]
    notes += _infinities(instance)
    sheets = list(dict.fromkeys(t.sheet for t in tables))
    for sheet in (sheet for sheet in sheets if sheet.skipped):
        notes.append(f"{sheet.label}: skipped row {listing(sheet.skipped).replace(chr(39), '')}.")
    for sheet in sheets:
        for name, values in sheet.kept.items():
            notes.append(f"{sheet.label}: only rows whose {name} is {listing(values)}.")
    for code_page in {sheet.grid.code_page for sheet in sheets} - {""}:
        notes.append(
            f"Text that is not Unicode was read as {code_page}; if the ids look wrong, "
            "name another with --encoding."
        )
    everything = [*found.spare, *(match.costs.sheet for match in found.routes)]
    if unread := {s.label for s in everything} - {s.label for s in sheets}:
        notes.append(f"Not used as a table: {'; '.join(sorted(unread)[:12])}.")
    doubts = [text for side in sides for text in hints.about_columns(side, request)]
    doubts += [text for t in tables for text in hints.about_margins(t, request)]
    doubts += [text for s in sides for text in hints.about_sheets(s, bool(table))]
    doubts += hints.about_routes(table.table, request) if table else []
    doubts += hints.about_units(sides, table.heading if table else "", request)
    doubts += hints.about_values(instance, request, in_km=instance.geographic and not table)
    return _with_warnings(notes, doubts)


def given_values(request: Request) -> list[str]:
    return [f"{name} is {value:g} throughout, as given." for name, value in request.values.items()]


def _with_warnings(notes: list[str], warnings: list[str]) -> list[str]:
    """Warnings come last, where the eye is when a command ends."""
    return sorted(dict.fromkeys([*notes, *(WARNING + text for text in warnings)]), key=is_warning)


def of_fixed_format(instance: Instance, request: Request) -> list[str]:
    notes = [*instance.notes, *given_values(request), *_infinities(instance)]
    doubts = [
        *hints.about_marker(instance.cost, "cost", request),
        *hints.about_values(instance, request),
    ]
    return _with_warnings(notes, doubts)


def tables_read(sides: list[Members], table: RouteTable | None) -> list[Table]:
    return [t for side in sides for t in side.tables] + ([table.table] if table else [])


def _infinities(instance: Instance) -> Iterator[str]:
    if instance.unlimited:
        yield "No capacity was given, so capacity is unlimited."
    elif sites := unlimited_sites(instance):
        yield f"Capacity is unlimited at {listing(sites)}."
    if missing := missing_routes(instance):
        yield f"{missing:,} of {instance.cost.size:,} routes do not exist."
