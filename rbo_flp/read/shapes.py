"""The evidence of shape: a matrix without ids, which has a number for each pair in order."""

import re

from rbo_flp.read.numbers import is_value
from rbo_flp.read.sheets import Sheet
from rbo_flp.read.tables import Table


def unlabelled(sheet: Sheet, sites: Table, customers: Table) -> tuple[list[int], list[int]] | None:
    """Its rows and columns. A program may have numbered them: 0, 1, 2 or V1, V2, V3."""
    cell, rows, columns = sheet.grid.cell, bare_rows(sheet), sheet.columns
    for down, across in ((customers, sites), (sites, customers)):
        extra = len(rows) - len(down.sheet.body), len(columns) - len(across.sheet.body)
        if extra == (0, 0) and rows and columns:
            edges = [cell(rows[0], k) for k in columns], [cell(row, columns[0]) for row in rows]
            return None if _has_ids(edges, sites, customers) else (rows, columns)
    for down, across in ((customers, sites), (sites, customers)):
        extra = len(rows) - len(down.sheet.body), len(columns) - len(across.sheet.body)
        if extra in ((1, 0), (1, 1)) and not (extra[1] and is_value(cell(rows[0], columns[0]))):
            inner = rows[1:], columns[extra[1] :]
            top, side = (
                [cell(rows[0], k) for k in inner[1]],
                [cell(r, columns[0]) for r in rows[1:]],
            )
            if _only_counts(top, across, down) and (
                not extra[1] or _only_counts(side, down, across)
            ):
                return inner
    return None


def _has_ids(edges: tuple[list[str], list[str]], *tables: Table) -> bool:
    ids = [set(t.sheet.cells(t.own_key)) for t in tables if t.own_key is not None]
    labelled = any(len(edge) > 1 and set(edge) == some for edge in edges for some in ids)
    words = [cell for edge in edges for cell in edge if cell and not is_value(cell)]
    return labelled or any(some.intersection(words) for some in ids) or len(words) > 1


def _only_counts(labels: list[str], table: Table, other: Table) -> bool:
    """Whether labels count a table's rows, and no ids suggest another way to match them."""
    numbers, stems = _numbers(labels), {label.rstrip("0123456789") for label in labels}
    counts = [list(range(start, start + len(labels))) for start in (0, 1)]
    if len(labels) < 2 or numbers not in counts or len(stems) > 1 or table.own_key is None:
        return False
    for each in (table, other):
        for key in each.keys:
            cells = each.sheet.cells(key)
            theirs, shared = _numbers(cells), set(cells) & set(labels)
            named = key == each.own_key or each.sheet.heading(key)
            if named and (set(cells) == set(labels) or (shared and stems != {""})):
                return False
            if sorted(theirs) in counts and theirs not in counts:
                return False
    own = table.sheet.cells(table.own_key)
    return _numbers(own) in counts or not set(own) & set(labels)


def _numbers(labels: list[str]) -> list[int]:
    """The number that each label ends in, or -1."""
    ends = (re.search(r"\d{1,9}$", label[-9:]) for label in labels)
    return [int(end[0]) if end else -1 for end in ends]


def bare_rows(sheet: Sheet) -> list[int]:
    """The rows below any titles."""
    grid, rows = sheet.grid, list(sheet.grid.rows)
    titles = (len(grid.filled(r)) == 1 and not is_value("".join(grid.rows[r])) for r in rows)
    return rows[next((k for k, title in enumerate(titles) if not title), len(rows)) :]
