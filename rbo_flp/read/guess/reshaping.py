"""Sites and customers that have no plain table, with one row for each."""

from dataclasses import replace
from itertools import compress, islice

from rbo_flp.problem.checks import listing
from rbo_flp.read.grids.cells import Grid, Transposed
from rbo_flp.read.grids.numbers import is_value, readings
from rbo_flp.read.guess.columns import RoleTable
from rbo_flp.read.guess.vocabulary import TABLES, USUAL, WEAK, is_heading, match, mentions, title_is
from rbo_flp.read.messages import Cure, Placeholder, Question, one_of
from rbo_flp.read.options import Options
from rbo_flp.read.plan import ID_FIELD, QUANTITIES, REQUIRED, VALUES
from rbo_flp.read.tables.table import Table

MOST_KINDS = 6  # of places
MOST_VERSIONS = 30  # of one row
# Only the user knows whether a capacity is for one of these, or for all together.
_VERSIONS = "year jahr annee ano quarter month monat mois mes week day period scenario case version"
_PARTS = "product item sku article commodity order"  # of one demand


def shapes_of(table: Table) -> list[Table]:
    """The table, and those that lie across it or are repeated within it."""
    drawn = [
        replace(table, grid=grid, titles=(f"its {role}",), key=key)
        for role, (key, grid) in _within_pairs(table).items()
    ]
    found = [replace(table, is_divided=True) if drawn else table]
    if _is_row_vector(table):
        found = [replace(table, grid=Transposed(table.grid))]
    if table.side_headings:
        found.append(replace(table, grid=Transposed(table.without(range(table.header_row)).grid)))
    return found + drawn


def _is_row_vector(table: Table) -> bool:
    """demand.csv, with the demands in one row and perhaps the ids above them."""
    rows = list(islice(table.grid.rows.values(), 3))
    if len(rows) > 2 or not any(title_is(table, field) for field in VALUES):
        return False
    headed = any(is_heading(cell) for cell in rows[0][:30] if len(cell) > 1)
    return len(rows[-1]) > 1 and not headed and all(map(is_value, rows[-1]))


def _within_pairs(table: Table) -> dict[str, tuple[int, Grid]]:
    """A row for each pair may repeat each site's and customer's own figures: their key and grid."""

    def headed(field: str, least: int = USUAL) -> list[int]:
        return [k for k in table.label_columns if match(field, table.heading(k)) >= least]

    figures = {role: headed(field) for role, field in REQUIRED.items()}
    keys = [k for field in ID_FIELD.values() for k in headed(field)[:1]]
    priced = headed("cost", WEAK) or headed("distance", WEAK)
    of_pairs = any(figures.values()) and len(keys) == 2 and priced
    if not of_pairs or len(set(zip(*map(table.cells, keys)))) < len(table.body):
        return {}
    found: dict[str, tuple[int, Grid]] = {}
    for role, order in zip(figures, (keys, keys[::-1])):
        for key in order if figures[role] else ():
            grid, columns = _once_each(table, key)
            if figures[role][0] in columns and len(grid.rows) <= len(table.body):
                found.setdefault(role, (key, grid))
    return found


def _once_each(table: Table, key: int) -> tuple[Grid, set[int]]:
    """The first row of each id, with those columns that never differ between its rows."""
    first: dict[str, int] = {}
    cell, steady = table.grid.cell, set(table.columns)
    for row, label in zip(table.body, table.cells(key)):
        earlier = first.setdefault(label, row)
        steady = {k for k in steady if cell(row, k) in ("", cell(earlier, k))}
    rows = {
        row: [text if k in steady else "" for k, text in enumerate(table.grid.rows[row])]
        for row in (table.header_row, *first.values())
    }
    return replace(table.grid, rows={r: cells for r, cells in rows.items() if any(cells)}), steady


def rows_of(sides: list[RoleTable], keys: list[int | None]) -> list[list[int]]:
    """The rows of the sites and of the customers, who may share one list of all places."""
    table, bodies = sides[0].table, [side.table.body for side in sides]
    if table is sides[1].table:
        masks = _by_kind(table, keys[0], sides[0].options) or _by_figures(sides)
        bodies = [list(compress(table.body, mask)) for mask in masks]
    found = zip(bodies, sides, keys)
    return [[r for r in rows if not _is_heading(s, k, r)] for rows, s, k in found]


def _is_heading(side: RoleTable, key: int | None, row: int) -> bool:
    """Above a matrix, "Supply" is a heading of the other side."""
    label = side.grid.cell(row, key or 0) if isinstance(side.grid, Transposed) else ""
    named = len(label) > 2 and any(match(field, label) for field in VALUES)
    return named and not any(side.grid.cell(row, k) for k in _figures(side))


def _by_kind(table: Table, key: int | None, options: Options) -> list[list[bool]] | None:
    """A column with words such as depot and customer."""
    for column in table.label_columns:
        cells, name = table.cells(column), table.name(column)
        kinds = list(dict.fromkeys(cells))
        if column == key or len(kinds) > MOST_KINDS or len(kinds) == len(cells) > 2:
            continue
        sites, customers = ([k for k in kinds if mentions(k, TABLES[role])] for role in ID_FIELD)
        if not sites or not customers or set(sites) & set(customers):
            continue
        if len(kinds) > len(customers) + 1 and name not in options.where:
            example = ",".join([max(sites, key=cells.count), *customers])
            text = f"the places are of the kinds {listing(kinds)}, not just sites and customers."
            kept = {name: Placeholder("KINDS", example)}
            cure = Cure(f"List two to keep, such as {example}, in", where=kept)
            raise Question(f"{table.head(column)}: {text}", cure)
        return [[cell not in customers for cell in cells], [cell in customers for cell in cells]]
    return None


def _figures(side: RoleTable) -> list[int]:
    return [k for field in QUANTITIES[side.role] for k in side.levels(field)]


def _by_figures(sides: list[RoleTable]) -> list[list[bool]]:
    """A row with only the other side's figures is not of this side."""
    table, columns = sides[0].table, map(_figures, sides)
    cells = [[[table.grid.cell(row, k) for k in some] for row in table.body] for some in columns]
    filled = [[any(row) for row in rows] for rows in cells]
    positive = [[any(any(readings(c).values()) for c in row) for row in rows] for rows in cells]
    if all(map(any, positive)) and all(a != b for a, b in zip(*positive)):  # 0 stands for blank
        return positive
    return [
        [own or not other or not any(mine) for own, other in zip(mine, theirs)]
        for mine, theirs in (filled, filled[::-1])
    ]


def repeated(
    text: str, holder: RoleTable, keys: list[int], used: set[int], may_add: bool
) -> Question | None:
    """`text` names a repeat of the ids in the columns `keys`. None if no option would mend it."""
    table = holder.table
    adding = Cure("If these are orders of one customer, add them up with", add_demands=True)
    if (column := _telling_apart(table, keys, {*keys, *used})) is None:
        return Question(text, adding) if may_add else None
    kinds, name = list(dict.fromkeys(table.cells(column))), table.name(column)
    text = f"{text} The rows differ in {name!r} ({listing(kinds, 4)})."
    choosing = Cure("Keep one kind with", where={name: one_of(f"{holder.role}_kind", kinds)})
    if not may_add:
        return Question(text, choosing)
    if mentions(name, _PARTS):
        return Question(text, adding, choosing)
    together = Cure("If capacities and fixed costs cover all together, use", add_demands=True)
    return Question(text, choosing, together)


def _telling_apart(table: Table, keys: list[int], used: set[int]) -> int | None:
    """A column of periods or versions; or else one of a few kinds, in none of which ids repeat."""
    of_orders = any(mentions(text, "order") for text in (*table.titles, *table.header[:30]))
    versions = _VERSIONS if of_orders else f"{_VERSIONS} date datum"
    ids, found = [table.cells(key) for key in keys], []
    for column in table.other_columns(used)[:30]:
        cells, heading = table.cells(column), table.heading(column)
        count = len(set(cells))
        if table.name(column) != heading or not all(cells) or not 1 < count <= len(cells) / 2:
            continue
        rows = len(set(zip(*ids, cells)))
        if mentions(heading, versions) and rows > len(set(zip(*ids))):
            return column
        if count <= MOST_VERSIONS and not table.is_numeric(column) and rows == len(cells):
            found.append(column)
    return next(iter(found), None)
