"""Which sheet is which table, going by their names, their columns and the ids that they share."""

from dataclasses import dataclass
from functools import cache
from itertools import product

from rbo_flp.problem.checks import listing
from rbo_flp.problem.instance import check_size
from rbo_flp.read import links, matching, names
from rbo_flp.read.advice import Problem, choice
from rbo_flp.read.grids import Grid
from rbo_flp.read.matching import Match
from rbo_flp.read.names import HINT, OTHER, USUAL
from rbo_flp.read.request import Request
from rbo_flp.read.sheets import Sheet
from rbo_flp.read.sources import Sources
from rbo_flp.read.tables import Table

SHORTLIST = 6


@dataclass
class Roles:
    sites: Table
    customers: Table
    routes: list[Match]  # the sheets that could be the cost table, the likeliest first
    spare: list[Sheet]  # the others, which may hold a further column


def assign(sources: Sources, request: Request) -> Roles:
    pools, offered = sources.pools(request)

    @cache
    def table(sheet: Sheet, role: str) -> Table:
        return Table(sheet, role, request)

    @cache
    def routes(sites: Sheet, customers: Sheet) -> list[Match]:
        pair = table(sites, "facilities"), table(customers, "customers")
        upright = [
            sheet for sheet in pools["costs"] if type(sheet.grid) is Grid and sheet.key is None
        ]
        found = [matching.match(table(sheet, "costs"), *pair) for sheet in upright]
        forced = "costs" in request.tables and len(found) == 1
        found = [m for m in found if forced or _may_be_costs(m, sites, customers, request)]
        return sorted(found, key=lambda m: _as_costs(m, request), reverse=True)

    @cache
    def alone(sheet: Sheet, role: str) -> tuple[int, ...]:
        return _evidence(table(sheet, role), table(sheet, OTHER[role]), request)

    def shortlist(role: str) -> list[Sheet]:
        pool = sorted(pools[role], key=lambda sheet: alone(sheet, role), reverse=True)
        if role not in request.tables:
            pool = [s for s in pool if alone(s, role)[0] >= 0 or s.title_says(role)]
        return pool[:SHORTLIST]

    def together(pair: tuple[Sheet, ...]) -> tuple[int, ...]:
        evidence = [alone(sheet, role) for sheet, role in zip(pair, OTHER)]
        named, *rest = map(sum, zip(*evidence))
        linked = [m.costs.sheet for m in routes(*pair) if m.site and m.customer]
        return named, any(sheet not in pair for sheet in linked), *rest, bool(linked)

    def is_plausible(pair: tuple[Sheet, ...]) -> bool:
        shown = [role in request.tables or any(alone(s, role)) for s, role in zip(pair, OTHER)]
        return all(shown) or (pair[0] is not pair[1] and any(m.is_whole for m in routes(*pair)))

    lists = {role: shortlist(role) for role in OTHER}
    # Sheets that are named for their tables need no trial against others.
    for role, sheets in lists.items():
        least = max((alone(s, role)[0] for s in sheets), default=0)
        lists[role] = [s for s in sheets if alone(s, role)[0] == least or least <= 0]
    if all(len(sheets) == 1 for sheets in lists.values()):
        check_size(*(_count(table(sheets[0], role)) for role, sheets in lists.items()))
    # Other things being equal, there are fewer sites than customers.
    pairs = sorted(product(*lists.values()), key=lambda pair: len(pair[0].body))
    pairs = sorted(filter(is_plausible, pairs), key=together, reverse=True)
    if not pairs:
        known = {r: [s for s in lists[r] if r in request.tables or any(alone(s, r))] for r in OTHER}
        role = "customers" if known["facilities"] else "facilities"
        others = [s for s in lists[role] if s not in known[OTHER[role]]]
        mapped = [s for s in others if any(table(s, role).levels(a) for a in names.COORDINATES)]
        if mapped or not known[OTHER[role]]:
            raise _missing(sources, role, mapped or _other_places(pools[role], role, request))
        found_one = table(known[OTHER[role]][0], OTHER[role])
        named = [s for s in pools["costs"] if "costs" in request.tables or s.title_says("costs")]
        listed = (_listed_in(table(sheet, "costs"), found_one) for sheet in named)
        if not (drawn := next(filter(None, listed), None)):
            both = [found_one.sheet] * (role == "facilities")  # a site at every customer
            raise _missing(sources, role, both or _other_places(pools[role], role, request))
        pairs = [(drawn, found_one.sheet) if role == "facilities" else (found_one.sheet, drawn)]

    best = pairs[0]
    for other in pairs[1:]:
        for role, one, rival in zip(OTHER, best, other):
            tied = one is not rival and together(other) == together(best)
            if tied and not _complement(table(one, role), table(rival, role)):
                raise _which(role, [one, rival])
    found = routes(*best)
    level = [m.costs.sheet for m in found if _as_costs(m, request) == _as_costs(found[0], request)]
    if len(level) > 1 and (level[0].title_says("costs") or not _titled(best)):
        raise _which("costs", level)
    spare = [s for s in offered if s not in best and s not in (m.costs.sheet for m in found)]
    spare = [s for s in spare if s.key is None or s.title_says("customers")]
    return Roles(table(best[0], "facilities"), table(best[1], "customers"), found, spare)


def _count(table: Table) -> int:
    """At least so many rows remain, once a customer's orders are added up."""
    sheet = table.sheet
    named = [len(sheet.labels(k)) for k in table.levels("id") if table.role == "customers"]
    return min(filter(None, named), default=len(sheet.body))


def _other_places(sheets: list[Sheet], role: str, request: Request) -> list[Sheet]:
    """Lists of places that might serve as both tables."""
    tables = [Table(s, role, request) for s in sheets if not s.title_says(OTHER[role])]
    return [t.sheet for t in tables if t.levels("lat") or t.levels("x")]


def _missing(sources: Sources, role: str, located: list[Sheet]) -> Problem:
    """`located` are lists of places, any of which it could be."""
    if not located:
        return sources.missing(role)
    text = f"Nothing shows which table lists the {role}."
    if len(located) == 1:
        only = f"If it is {located[0].label}, say so with --{role}."
        return Problem(f"{text} {only}", **{role: located[0].address})
    # For the stand-in: other things being equal, there are fewer sites than customers.
    return _which(role, sorted(located, key=lambda s: len(s.body), reverse=role == "customers"))


def _titled(pair: tuple[Sheet, ...]) -> bool:
    return all(sheet.title_says(role) for sheet, role in zip(pair, OTHER))


def _evidence(table: Table, as_other: Table, request: Request) -> tuple[int, ...]:
    """Whether the sheet is named for the table (2, 1) or belies it (-1), then the weaker signs."""
    sheet, role = table.sheet, table.role
    own = [table.strength(field) for field in names.QUANTITIES[role]]
    other = max(as_other.strength(field) for field in names.QUANTITIES[as_other.role])
    title = sheet.title_says(role) if sheet.key is None else -sheet.title_says(OTHER[role])
    belied = other >= USUAL and max(own) < (HINT if title else USUAL)
    lists_pairs = all(
        any(names.match(field, cell) for cell in sheet.header[:30])
        for field in names.ID_FIELD.values()
    )
    is_orders = role == "customers" and max(own) and not sheet.title_says("costs")
    only_costs = sheet.title_says("costs") and not max(own)
    unclaimed = not title and max(own) < USUAL and not is_orders
    of_pairs = sheet.is_divided or (unclaimed and (lists_pairs or only_costs))
    if belied or (title < USUAL and (of_pairs or not sheet.body)):
        return -1, title, 0, 0
    nouns = table.own_key is not None and names.mentions(
        sheet.heading(table.own_key), names.TABLES[role]
    )
    is_matrix = sheet.title_says("costs") and len(sheet.columns) > 2
    field = names.REQUIRED[role]
    required = table.strength(field)
    # Small numbers are shared by chance, so a fitting name and heading come before shared ids.
    named = 2 if title == USUAL else int(title > 0 and bool(required or field in request.values))
    return named, title, sum(own) + required, int(nouns and not is_matrix)


def _may_be_costs(reading: Match, sites: Sheet, customers: Sheet, request: Request) -> bool:
    sheet = reading.costs.sheet
    if sheet in (sites, customers):  # a column for each site, beside the demands
        edges = (reading.site, reading.customer)
        return all(
            link and not link.by_count and (not link.across or link.index == sheet.header_row)
            for link in edges
        )
    if reading.is_whole:
        return True
    # "Warehouse costs" is about one table, not about pairs.
    tables = [Table(sheet, role, request) for role in OTHER]
    held = max(t.strength(field) for t in tables for field in names.QUANTITIES[t.role])
    one_sided = any(link and not link.across for link in (reading.site, reading.customer))
    title = sheet.title_says("costs")
    short = len(sheet.body) <= max(len(sites.body), len(customers.body))
    about_one = held >= title and short and (one_sided or len(sheet.columns) == 1)
    return bool(title) and not about_one


def _as_costs(reading: Match, request: Request) -> tuple[int, ...]:
    sheet = reading.costs.sheet
    texts = [*sheet.titles[:1], *sheet.header[:6]]
    distances = any(names.match("distance", text) for text in texts)
    times = any(names.mentions(text, names.TIMES) for text in texts) and not distances
    title, priced = sheet.title_says("costs"), request.cost_per_km is not None
    wanted = distances if priced else any(names.match("cost", text) for text in texts)
    return title == USUAL, reading.is_whole, title, not times, wanted


def _complement(one: Table, other: Table) -> bool:
    """Whether two sheets hold different columns of one table, and are not versions of it."""
    fields = (*names.QUANTITIES[one.role], *names.COORDINATES)
    held = [{field for field in fields if table.strength(field)} for table in (one, other)]
    return all(held) and not held[0] & held[1]


def _which(role: str, sheets: list[Sheet]) -> Problem:
    asking, blank = choice(f"--{role}", role, [sheet.address for sheet in sheets])
    text = f"{listing(sheet.label for sheet in sheets)} could each be the {role} table."
    return Problem(f"{text} {asking}", **{role: blank})


def _listed_in(costs: Table, known: Table) -> Sheet | None:
    """Without a table of their own, the other side are those that the costs name."""
    found = sorted(links.links_to(costs, known), key=lambda k: -len(k.ids & k.labels))
    if not found or not (edge := links.other_edge(costs, found[0])):
        return None
    grid, link = costs.grid, found[0]
    if edge.across:
        labels = grid.rows[edge.index][link.index + 1 :]
    else:
        header = link.index if link.across else costs.sheet.header_row
        labels = [grid.cell(row, edge.index) for row in costs.sheet.body if row > header]
    ids = [label for label in dict.fromkeys(labels) if not names.is_total(label, False)]
    rows = {row: [label] for row, label in enumerate(["id", *filter(None, ids)], 1)}
    name = f"{grid.name} (its labels, as there is no {OTHER[known.role]} table)"
    return Sheet(Grid(name, rows), "", ())
