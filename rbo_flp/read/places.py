"""One sheet of all places: which rows are sites, and which are customers."""

from rbo_flp.problem.checks import listing
from rbo_flp.read import names
from rbo_flp.read.advice import Placeholder, Problem, quoted
from rbo_flp.read.grids import Transposed
from rbo_flp.read.members import Members
from rbo_flp.read.numbers import readings
from rbo_flp.read.request import VALUES

MOST_KINDS = 6


def divide(sides: list[Members]) -> None:
    sheets = [side.table.sheet for side in sides]
    if sheets[0] is sheets[1]:
        for side, belongs in zip(sides, _by_kind(sides) or _by_figures(sides)):
            side.keep([row for row, kept in zip(sheets[0].body, belongs) if kept])
    for side in (side for side in sides if isinstance(side.table.grid, Transposed)):
        # Above a matrix, "Supply" is a heading of the other side.
        headings = {x for x in side.ids if len(x) > 2 and any(names.match(f, x) for f in VALUES)}
        figures = [k for field in names.QUANTITIES[side.role] for k in side.table.levels(field)]
        cell, rows = side.table.grid.cell, zip(side.rows, side.ids)
        side.keep([r for r, x in rows if x not in headings or any(cell(r, k) for k in figures)])


def _by_kind(sides: list[Members]) -> list[list[bool]] | None:
    """A column with words such as depot and customer."""
    table = sides[0].table
    for column in table.sheet.label_columns:
        cells = table.sheet.cells(column)
        kinds = list(dict.fromkeys(cells))
        if column == sides[0].key or len(kinds) > MOST_KINDS or len(kinds) == len(cells) > 2:
            continue
        sites, customers = (
            [kind for kind in kinds if names.mentions(kind, names.TABLES[side.role])]
            for side in sides
        )
        if not sites or not customers or set(sites) & set(customers):
            continue
        name = table.name(column)
        if len(kinds) > len(customers) + 1 and name not in sides[0].request.where:
            example = ",".join([max(sites, key=cells.count), *customers])
            raise Problem(
                f"{table.where(column)}: the places are of the kinds {listing(kinds)}, but the "
                "model has only sites and customers. KINDS lists those to keep, as in "
                f"--where {quoted(f'{name}={example}')}.",
                where={name: Placeholder("KINDS", example)},
            )
        return [[cell not in customers for cell in cells], [cell in customers for cell in cells]]
    return None


def _by_figures(sides: list[Members]) -> list[list[bool]]:
    """A row with only the other side's figures is not of this side."""
    sheet = sides[0].table.sheet
    columns = [
        [k for field in names.QUANTITIES[side.role] for k in side.table.levels(field)]
        for side in sides
    ]
    cells = [[[sheet.grid.cell(row, k) for k in some] for row in sheet.body] for some in columns]
    filled = [[any(row) for row in rows] for rows in cells]
    positive = [[any(any(readings(c).values()) for c in row) for row in rows] for rows in cells]
    if all(map(any, positive)) and all(a != b for a, b in zip(*positive)):  # 0 stands for blank
        return positive
    return [
        [own or not other for own, other in zip(mine, theirs)] if any(mine) else [True] * len(mine)
        for mine, theirs in (filled, filled[::-1])
    ]
