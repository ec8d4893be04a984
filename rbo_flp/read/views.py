"""The tables that one grid can be seen as, without the rows that options leave out."""

from collections.abc import Callable, Container
from dataclasses import replace
from itertools import islice

from rbo_flp.problem.errors import InputError
from rbo_flp.read import grids, names, parts
from rbo_flp.read.numbers import is_value
from rbo_flp.read.request import VALUES
from rbo_flp.read.sheets import Sheet
from rbo_flp.read.tables import locate


def views(
    grid: grids.Grid,
    view: Callable[..., Sheet],
    skipped: frozenset[int],
    where: dict[str, list[str]],
) -> list[Sheet]:
    """`view` makes a Sheet of a grid, under this one's name."""
    if grid.rows.keys() <= skipped:
        raise InputError(f"--skip-rows leaves nothing of {grid.name}.")
    sheet = view(_without(grid, skipped))
    others, kept = _other_kinds(sheet, where)
    sheet = view(_without(sheet.grid, others)) if others else sheet
    sheet.kept = kept
    sheet.skipped = {row: grid.rows[row] for row in sorted(skipped) if row in grid.rows}
    found = [view(grids.Transposed(sheet.grid))] if _is_row_vector(sheet) else [sheet]
    if sheet.side_headings:
        found.append(view(grids.Transposed(_without(sheet.grid, range(sheet.header_row)))))
    for role, (column, part) in parts.members(sheet).items():
        found.append(view(part, titles=(f"its {role}",)))
        found[-1].key, sheet.is_divided = column, True
    return found


def _without(grid: grids.Grid, rows: Container[int]) -> grids.Grid:
    return replace(grid, rows={row: cells for row, cells in grid.rows.items() if row not in rows})


def _other_kinds(
    sheet: Sheet, where: dict[str, list[str]]
) -> tuple[set[int], dict[str, list[str]]]:
    """The rows that `where` leaves out, and those of its conditions that concern this sheet."""
    others, kept = set[int](), {}
    for name, values in where.items():
        wanted = {value.casefold() for value in values}
        for column in locate(sheet, name)[:1]:
            cells = zip(sheet.body, sheet.cells(column))
            rows = {row for row, cell in cells if cell.casefold() not in wanted}
            if len(rows) < len(sheet.body):
                others, kept[name] = others | rows, values
    return others, kept


def _is_row_vector(sheet: Sheet) -> bool:
    """demand.csv, with the demands in one row and perhaps the ids above them."""
    rows = list(islice(sheet.grid.rows.values(), 3))
    if len(rows) > 2 or not any(sheet.title_is(field) for field in VALUES):
        return False
    words = [cell for cell in rows[0][:30] if len(cell) > 1]
    headed = any(names.match(field, word) for field in names.FIELDS for word in words)
    return len(rows[-1]) > 1 and not headed and all(map(is_value, rows[-1]))
