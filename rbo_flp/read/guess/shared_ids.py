"""The signs of a cost table: it repeats the two sides' ids, or has a number for each pair."""

import re
from dataclasses import dataclass
from itertools import product

from rbo_flp.read.grids.numbers import is_value
from rbo_flp.read.guess.columns import RoleTable
from rbo_flp.read.guess.vocabulary import USUAL, is_quantity, match
from rbo_flp.read.plan import ID_FIELD
from rbo_flp.read.tables.spelling import loose
from rbo_flp.read.tables.table import Table

MOST_LINES = 12


@dataclass(frozen=True, eq=False)
class IdLine:
    """A row or a column of a cost table whose `labels` are the `ids` of one side."""

    across: bool  # it is a row
    index: int
    key: int | None = None  # that side's id column; None if it has none
    ids: frozenset[str] = frozenset()
    labels: frozenset[str] = frozenset()
    by_count: bool = False  # the side has no ids, but as many rows as this line has labels


def overlap(ids: frozenset[str], labels: frozenset[str]) -> float:
    """From 0 to 1. A few shared ids are chance."""
    shared = len(ids & labels)
    enough = shared and 2 * shared >= min(len(ids), len(labels))
    return shared / (len(ids) + len(labels) - shared) if enough else 0.0


def id_lines(table: Table, side: RoleTable) -> list[IdLine]:
    """The lines of `table` that share ids with a column of `side`, the closest first."""
    count, own_key = len(side.table.body), side.own_key
    keys: dict[int | None, frozenset[str]] = {k: side.table.labels(k) for k in side.keys}
    if table.grid.name == side.grid.name:  # then every column shares its cells with itself
        keys = {k: ids for k, ids in keys.items() if k == own_key}
    if own_key is None:
        keys[None] = frozenset(map(loose, side.default_ids))
    found: dict[IdLine, float] = {}
    for (key, ids), (across, index, labels) in product(keys.items(), _lines(table, side)):
        fit = overlap(ids, labels)
        if key is None and not fit and _could_name(labels, count, across):
            found[IdLine(across, index, None, labels, labels, by_count=True)] = 0.5
        elif fit and (key is None or key == own_key or _may_be_key(side, key, fit)):
            found[IdLine(across, index, key, ids, labels)] = fit
    lines = sorted(found, key=found.__getitem__, reverse=True)
    if any(x.key == own_key and not x.by_count and x.ids <= x.labels for x in lines):
        # The side's own ids are all there, so other numbers that agree do so by chance.
        lines = [line for line in lines if line.key is None or side.passes_for_key(line.key)]
    return lines[:MOST_LINES]


def _lines(table: Table, side: RoleTable) -> list[tuple[bool, int, frozenset[str]]]:
    grid = table.grid
    columns = [k for k in table.label_columns if not is_quantity(table.heading(k))]
    # A matrix has its header above the second row of numbers.
    numeric = [row for row in table.top if any(map(is_value, grid.rows[row][1:]))]
    below_titles = [row for row in numeric if len(grid.filled(row)) > 2] or numeric or table.top
    rows = [row for row in table.top if row <= max([table.header_row, *below_titles[:2]])]
    if side.own_key is None and len(side.table.body) == 1 < len(table.columns):
        rows = [row for row in rows if len(grid.filled(row)) > 1]  # a lone cell may be a title
    across = [(True, row, frozenset(map(loose, filter(None, grid.rows[row])))) for row in rows]
    return [(False, k, table.labels(k)) for k in columns] + across


def _may_be_key(side: RoleTable, key: int, fit: float) -> bool:
    table = side.table
    if match(ID_FIELD[side.role], table.heading(key)) == USUAL:
        return True  # as in a list of orders
    distinct = len(table.labels(key)) / len(table.body)
    if table.is_numeric(key) and key not in side.levels("id"):
        return distinct > 0.9 and fit >= 0.5
    return distinct > 0.5


def _could_name(labels: frozenset[str], count: int, across: bool) -> bool:
    counting = any(labels.issuperset(map(str, range(k, k + count))) for k in (0, 1))
    return count <= len(labels) <= count + across and (counting or not any(map(is_value, labels)))


def lacks_corner(table: Table, header: int) -> bool:
    """R writes no cell above the row labels, so its header is one cell short."""
    widths = {len(cells) for row, cells in table.grid.rows.items() if row > header}
    return bool(table.grid.separator) and widths == {len(table.grid.rows[header]) + 1}


def other_edge(costs: RoleTable, line: IdLine) -> IdLine | None:
    """Given one side's ids, the line where the other side's should be, whatever it holds."""
    table = costs.table
    if line.across:
        return IdLine(False, table.columns[0])
    others = [k for k in table.columns if k != line.index]
    repeats = len(line.labels) <= len(table.body) / 2
    named = [k for k in others if any(k in costs.levels(field) for field in ID_FIELD.values())]
    texts = [k for k in others if not table.is_numeric(k)]
    if len(others) > 1 and (repeats or (named and costs.levels("cost"))):
        return IdLine(False, (named or texts or others)[0])
    return IdLine(True, table.header_row) if table.header else None


def labels_along(table: Table, line: IdLine, other: IdLine) -> list[str]:
    """The distinct labels of `line`, without the corner where it meets the `other`."""
    if line.across:
        corner = -1 if lacks_corner(table, line.index) else other.index
        labels = table.grid.rows[line.index][corner + 1 :]
    elif other.across:
        rows = (r for r in table.grid.rows if r > other.index and r not in table.side_headings)
        labels = [table.grid.cell(row, line.index) for row in rows]
    else:
        labels = table.cells(line.index)
    return list(dict.fromkeys(filter(None, labels)))


def unlabelled(table: Table, *sides: RoleTable) -> tuple[list[int], list[int]] | None:
    """Its rows and columns of numbers, which a program may have labelled 0, 1, 2 or V1, V2, V3."""
    cell, rows, columns = table.grid.cell, bare_rows(table), table.columns
    if not rows:
        return None
    top, side = [cell(rows[0], k) for k in columns], [cell(row, columns[0]) for row in rows]
    ways = {
        (down, across): (len(rows) - len(down.table.body), len(columns) - len(across.table.body))
        for down, across in (sides[::-1], sides)
    }
    if (0, 0) in ways.values():
        return None if _has_ids((top, side), *sides) else (rows, columns)
    for (down, across), extra in ways.items():
        if extra == (1, 0) and _only_counts(top, across, down):
            return rows[1:], columns
        has_corner = extra == (1, 1) and not is_value(top[0])
        edges = ((top[1:], across, down), (side[1:], down, across))
        if has_corner and all(_only_counts(*edge) for edge in edges):
            return rows[1:], columns[1:]
    return None


def _has_ids(edges: tuple[list[str], list[str]], *tables: RoleTable) -> bool:
    ids = [set(t.table.cells(t.own_key)) for t in tables if t.own_key is not None]
    labelled = any(len(edge) > 1 and set(edge) == some for edge in edges for some in ids)
    words = [cell for edge in edges for cell in edge if cell and not is_value(cell)]
    return labelled or any(some.intersection(words) for some in ids) or len(words) > 1


def _only_counts(labels: list[str], own: RoleTable, other: RoleTable) -> bool:
    """Whether labels count a table's rows, and no ids suggest another way to match them."""
    numbers, stems = _numbers(labels), {label.rstrip("0123456789") for label in labels}
    counts = [list(range(start, start + len(labels))) for start in (0, 1)]
    if len(labels) < 2 or numbers not in counts or len(stems) > 1 or own.own_key is None:
        return False
    for each in (own, other):
        for key in each.keys:
            cells = each.table.cells(key)
            theirs, shared = _numbers(cells), set(cells) & set(labels)
            named = key == each.own_key or each.table.heading(key)
            if named and (set(cells) == set(labels) or (shared and stems != {""})):
                return False
            if sorted(theirs) in counts and theirs not in counts:
                return False
    ids = own.table.cells(own.own_key)
    return _numbers(ids) in counts or not set(ids) & set(labels)


def _numbers(labels: list[str]) -> list[int]:
    """The number that each label ends in, or -1."""
    ends = (re.search(r"\d{1,9}$", label[-9:]) for label in labels)
    return [int(end[0]) if end else -1 for end in ends]


def bare_rows(table: Table) -> list[int]:
    """The rows below any titles."""
    grid, rows = table.grid, list(table.grid.rows)
    titles = (len(grid.filled(r)) == 1 and not is_value("".join(grid.rows[r])) for r in rows)
    return rows[next((k for k, title in enumerate(titles) if not title), len(rows)) :]
