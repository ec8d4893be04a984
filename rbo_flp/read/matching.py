"""How a cost table lies: the best pair of links, one to the sites and one to the customers.

The pair settles at once whether a sheet is a cost table, whether it is long or a matrix,
which way round it lies, and which column of each other table holds the ids.
"""

from bisect import bisect
from dataclasses import dataclass, replace
from itertools import product
from math import prod

from rbo_flp.read import names, shapes
from rbo_flp.read.links import Link, lacks_corner, links_to
from rbo_flp.read.names import ID_FIELD
from rbo_flp.read.sheets import Sheet
from rbo_flp.read.tables import Table


@dataclass(frozen=True, eq=False)
class Match:
    costs: Table
    site: Link | None = None
    customer: Link | None = None
    by_shape: bool = False  # a side without labels has just the right length
    bare: tuple[list[int], list[int]] | None = None  # the rows and columns, if neither has
    rival: "Match | None" = None  # another reading with as much evidence

    @property
    def is_long(self) -> bool:
        return bool(
            self.site and self.customer and not self.site.across and not self.customer.across
        )

    @property
    def is_whole(self) -> bool:
        return self.by_shape or bool(self.site and self.customer)


def match(costs: Table, sites: Table, customers: Table) -> Match:
    if bare := shapes.unlabelled(costs.sheet, sites, customers):
        return Match(costs, by_shape=True, bare=bare)
    options = product([*links_to(costs, sites), None], [*links_to(costs, customers), None])
    readings = [
        Match(costs, *pair, _shape_fits(costs.sheet, pair, sites, customers)) for pair in options
    ]
    readings = [m for m in readings if _is_possible(m, sites, customers)]
    scores = {m: _evidence(m, sites, customers) for m in readings}

    def rank(reading: Match) -> tuple[tuple[float, ...], int]:
        sides = ((reading.site, sites), (reading.customer, customers))
        return scores[reading], sum(link.key == table.own_key for link, table in sides if link)

    best, *others = sorted(readings, key=rank, reverse=True)
    rivals = (
        m for m in others if scores[m] == scores[best] and _differs(m, best, sites, customers)
    )
    return replace(best, rival=next(rivals, None))


def _shape_fits(
    sheet: Sheet, pair: tuple[Link | None, Link | None], sites: Table, customers: Table
) -> bool:
    """Whether a matrix has exactly one side's ids along one edge, and nothing but costs beside."""
    link, counts = pair[0] or pair[1], [len(sites.sheet.body), len(customers.sheet.body)]
    if not link or all(pair):
        return False
    own, other = counts if pair[0] else counts[::-1]
    rows = shapes.bare_rows(sheet)
    if link.across:
        shape = sum(row > link.index for row in rows), len(sheet.columns)
        return link.labels == link.ids and shape == (other, own)
    labels = {names.loose(sheet.grid.cell(row, link.index)) for row in rows}
    at_edge = link.index == sheet.columns[0] or not sheet.is_numeric(link.index)
    return at_edge and labels == link.ids and (len(rows), len(sheet.columns) - 1) == (own, other)


def _is_possible(reading: Match, sites: Table, customers: Table) -> bool:
    costs, site, customer = reading.costs, reading.site, reading.customer
    for field, link in (("facility", site), ("customer", customer)):
        other = "customer" if field == "facility" else "facility"
        chosen, barred = costs.chosen.get(field), costs.chosen.get(other, ())
        if (
            link
            and not link.across
            and (link.index in barred or chosen and link.index not in chosen)
        ):
            return False
    if not site or not customer:
        return not any(link and link.by_count for link in (site, customer))
    if site.across == customer.across:
        own = costs.sheet in (sites.sheet, customers.sheet)
        wide_enough = len(costs.sheet.columns) > 2
        if any(costs.levels("cost").get(link.index, 0) >= names.USUAL for link in (site, customer)):
            return False
        return not site.across and site.index != customer.index and wide_enough and not own
    top, side = (site, customer) if site.across else (customer, site)
    grid = costs.grid
    corner = names.loose(grid.cell(top.index, side.index))
    if corner not in top.ids | side.ids or lacks_corner(costs.sheet, top.index):
        return True
    # The corner is no label, so an id there must appear again along its edge.
    along = map(names.loose, grid.rows[top.index])
    below = (names.loose(grid.cell(row, side.index)) for row in grid.rows if row > top.index)
    heads_a_column = corner in top.ids and not top.by_count and list(along).count(corner) == 1
    return not heads_a_column and (corner not in side.ids or side.by_count or corner in below)


def _evidence(reading: Match, sites: Table, customers: Table) -> tuple[float, ...]:
    """Shared ids come first. Names choose among readings that the ids allow."""
    costs, long = reading.costs, reading.is_long
    sides = ((reading.site, sites), (reading.customer, customers))
    pairs = [(link, table) for link, table in sides if link]
    header = next((link.index for link, _ in pairs if link.across), costs.sheet.header_row)
    side = next((link.index for link, _ in pairs if not link.across), -1)
    known = frozenset().union(*(link.ids for link, _ in pairs))

    fit = float(reading.by_shape)  # the right shape stands in for one side's ids
    named: list[int] = []
    for link, table in pairs:
        covered = 0.5 if link.by_count else len(link.ids & link.labels) / len(link.ids)
        # Strangers count against a line, and so do repeats in a matrix. The other table's ids
        # do not, so that a table of all places fits equally well either way round.
        size = len(link.labels) if long else _length(costs.sheet, link, header, side)
        fit += covered * (1 + min(1, len(link.labels & known) / max(size, 1))) / 2
        if link.across and reading.by_shape:
            named.append(
                any(costs.chosen.get(f) for f in ID_FIELD.values() if f != ID_FIELD[table.role])
            )
        elif not link.across:
            heading, field = costs.grid.cell(header, link.index), ID_FIELD[table.role]
            lead = heading if long else "".join(names.words(heading)[:1])  # as in "from \ to"
            chosen = link.index in costs.chosen.get(field, ())
            named.append(
                names.CHOSEN if chosen else names.match(field, lead) * (not reading.by_shape)
            )
    as_headed = long and all(named) and all(link.labels <= link.ids for link, _ in pairs)
    merits = [_merit(t, link.key, reading.by_shape) for link, t in pairs if link.key is not None]
    in_words, key_names, own = (sum(merit[k] for merit in merits) for k in range(3))
    counts = [len(link.ids) for link, _ in pairs]
    # With a single site, a matrix has a row for each pair too, but no column headed as the cost.
    telling = long and (min(counts) > 1 or bool(costs.levels("cost")))
    every_pair = telling and prod(counts) == len(costs.sheet.body)
    shape = 2 if every_pair else int(not long)
    return as_headed, round(fit, 9), shape, sum(named), in_words, key_names, own, -header


def _merit(table: Table, key: int, one_edge: bool) -> tuple[int, int, int]:
    """Of a column as the ids: whether it has words, its heading, and whether it stands out."""
    if one_edge:  # a better heading must not decide which way round the matrix lies
        return 0, 0, table.passes_for_key(key)
    _, level, in_words = table.as_key(key)
    contested = table.is_counter(table.own_key) and table.passes_for_key(key)
    return in_words, level, key == table.own_key or contested


def _length(sheet: Sheet, link: Link, header: int, side: int) -> int:
    """The labels along one edge of a matrix, without its corner."""
    if link.across:
        return sum(k != side for k in sheet.grid.filled(header))
    return len(sheet.body) - bisect(sheet.body, header)


def _differs(one: Match, other: Match, sites: Table, customers: Table) -> bool:
    """Whether two readings pair the rows differently. A code and a name beside it do not."""
    if not one.is_whole or not other.is_whole:
        return False
    for a, b, table in ((one.site, other.site, sites), (one.customer, other.customer, customers)):
        if not a or not b:
            if a or b:
                return True
        elif a.across != b.across or _rows_meant(one, a, table) != _rows_meant(other, b, table):
            return True
    return False


def _rows_meant(reading: Match, link: Link, table: Table) -> list[int | None]:
    sheet = reading.costs.sheet
    column = (sheet.grid.cell(row, link.index) for row in sheet.grid.rows)
    labels = sheet.grid.rows[link.index] if link.across else list(column)
    ids = labels if link.key is None else table.sheet.cells(link.key)
    position = {name.casefold(): k for k, name in enumerate(ids)}
    return [position.get(label.casefold()) for label in labels]
