"""Rows that are no site or customer: notes, stray cells, totals and repeated ids."""

from rbo_flp.read import names, repeats
from rbo_flp.read.advice import Problem
from rbo_flp.read.grids import Transposed
from rbo_flp.read.members import Members
from rbo_flp.read.numbers import is_value, readings
from rbo_flp.read.tables import NONE


def check_rows(side: Members, in_costs: frozenset[str] | None) -> None:
    """Refuse notes, stray cells, totals and repeated ids, in the place where they are."""
    grid, sheet = side.table.grid, side.table.sheet
    columns = [k for field, k in side.table.used.items() if field != "id"]
    values = [[readings(grid.cell(row, k)) for row in side.rows] for k in columns]
    halves = [{m: sum(v.get(m, 0) for v in column) / 2 for m in ".,"} for column in values]
    odd: dict[int, str] = {}
    for k, (row, label) in enumerate(zip(side.rows, side.ids)):
        equals_sum = len(side.rows) > 2 and any(
            abs(value - half[mark]) < 1e-3 * half[mark]
            for column, half in zip(values, halves)
            for mark, value in column[k].items()
        )
        has_values = any(is_value(grid.cell(row, column)) for column in columns)
        unknown = in_costs is not None and names.loose(label) not in in_costs
        lone = len(grid.filled(row)) == 1 < len(sheet.columns)
        # "South total" is no customer if it lacks what the others have.
        partial = unknown or not label or not all(grid.cell(row, c) for c in columns)
        words = [label, *grid.rows[row][:3] * (not label)]
        totals = (w for w in words if names.is_total(w, equals_sum, partial))
        if total := next(totals, ""):
            odd[row] = f"{total!r} looks like a totals row"
        elif not label and has_values and not equals_sum:
            place = grid.where(row, side.key or 0)
            raise Problem(f"{place}: this {side.noun} has no id. Fill it in, or delete the row.")
        elif not label and has_values:
            odd[row] = "this row has no id, and looks like a totals row"
        elif (
            not label
            or (lone and (unknown or in_costs is None))
            or (unknown and columns and not has_values)
        ):
            odd[row] = f"{grid.cell(row, grid.filled(row)[0])!r} is a note or a stray cell"
    if odd:
        row, *more = odd
        place = grid.where(row, grid.filled(row)[0] if "stray" in odd[row] else side.key or 0)
        also = f" (likewise row {', '.join(map(str, more[:9]))}{', …' * (len(more) > 9)})"
        raise skipping(side, f"{place}: {odd[row]}{also * bool(more)}", list(odd))
    for table in side.tables:
        table.check_width()
    _check_unique(side, in_costs is None)


def skipping(side: Members, text: str, rows: list[int]) -> Problem:
    if isinstance(side.table.grid, Transposed):
        return Problem(f"{text}. Delete it.")
    return Problem(
        f"{text}. Leave it out with --skip-rows, or correct it if it is a real {side.noun}.",
        skip_rows={side.table.sheet.short_address: rows},
    )


def _check_unique(side: Members, may_go_without: bool) -> None:
    grid, seen = side.table.grid, dict[str, int]()
    for row, label in zip(side.rows, side.ids):
        if (first := seen.setdefault(label, row)) == row:
            continue
        text = f"{grid.where(row, side.key or 0)}: the id {label!r} is also in row {first}"
        firsts = {tuple(grid.rows[r]): r for r in reversed(side.rows)}
        copies = sorted(set(side.rows) - set(firsts.values()))
        if len(firsts) == len(set(side.ids)):
            raise skipping(side, f"{text}. Row {copies[0]} repeats an earlier row", copies)
        located = [cells for field, cells in side.fields.items() if field in names.COORDINATES]
        one_place = len(set(zip(side.ids, *located))) == len(set(side.ids))
        may_add = side.holders.get("demand") is side.table
        if one_place and (found := repeats.advice(text, side.table, [side.key or 0], may_add)):
            raise found
        text += f". Give each {side.noun} its own id"
        if may_go_without and len(side.tables) == 1:
            key = f"{side.role}.id"
            raise Problem(
                f"{text}, or number them with --column {key}={NONE}.", columns={key: NONE}
            )
        raise Problem(f"{text}.")
