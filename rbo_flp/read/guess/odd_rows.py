"""Rows that are no site or customer: notes, stray cells, totals and repeated ids."""

import numpy as np

from rbo_flp.problem.checks import Bools
from rbo_flp.read.grids.cells import Cells, Transposed
from rbo_flp.read.grids.numbers import is_value, readings
from rbo_flp.read.guess.columns import NONE, taken
from rbo_flp.read.guess.places import Places
from rbo_flp.read.guess.reshaping import repeated
from rbo_flp.read.guess.vocabulary import is_total
from rbo_flp.read.messages import Cure, Question
from rbo_flp.read.plan import COORDINATES
from rbo_flp.read.tables.spelling import loose


def check_rows(side: Places, in_costs: frozenset[str] | None, has_costs: bool) -> None:
    """`in_costs` are the ids that a cost table confirms, if there is one."""
    grid = side.table.grid
    own = [c.indices[0] for c in side.columns if c.holder is side.own and c.field != "id"]
    sums = np.zeros(len(side.rows), bool)
    for k in own if len(side.rows) > 2 else ():
        sums |= _equal_the_rest(Cells(grid, side.rows, [k] * len(sums), range(len(sums))), 1e-3)
    odd = {}
    for row, label, is_sum in zip(side.rows, side.ids, sums):
        is_known = None if in_costs is None else loose(label) in in_costs
        if oddity := _oddity(side, row, label, own, is_sum, is_known):
            odd[row] = oddity
    if odd:
        first, *more = odd
        also = f" (likewise row {', '.join(map(str, more[:9]))}{', …' * (len(more) > 9)})"
        raise _skipping(side, odd[first] + (also if more else ""), list(odd))
    for holder in side.holders:
        holder.table.check_width(taken(side.columns, holder))
    if len(set(side.ids)) < len(side.ids):
        raise _repeated_id(side, may_go_without=in_costs is None)
    # Where no cost table confirms the customers, a total may have any name.
    demand = side.column("demand") if not has_costs and len(side.rows) > 3 else None
    if demand and _equal_the_rest(cells := side.cells(demand), 5e-7)[-1]:
        text = "this is the sum of the demands above it, like a totals row (if not, move it up)"
        raise _skipping(side, f"{cells.where(len(side.rows) - 1)}: {text}", side.rows[-1:])


def _equal_the_rest(cells: Cells, tolerance: float) -> Bools:
    """For each owner, whether its value is the sum of all the others'."""
    found = [readings(cell) for cell in cells.texts]
    both = [np.bincount(cells.owners, [x.get(mark, 0) for x in found]) for mark in ".,"]
    return np.any([abs(2 * values - values.sum()) < tolerance * values.sum() for values in both], 0)


def _oddity(
    side: Places, row: int, label: str, columns: list[int], is_sum: bool, is_known: bool | None
) -> str:
    grid = side.table.grid
    cells, place = [grid.cell(row, k) for k in columns], grid.where(row, side.key or 0)
    has_values = any(map(is_value, cells))
    # "South total" is no customer if it lacks what the others have.
    partial = is_known is False or not label or not all(cells)
    for word in [label] if label else grid.rows[row][:3]:
        if is_total(word, is_sum, partial):
            return f"{place}: {word!r} looks like a totals row"
    if not label and has_values:
        if not is_sum:
            raise Question(f"{place}: this {side.noun} has no id. Fill it in, or delete the row.")
        return f"{place}: this row has no id, and looks like a totals row"
    first, *others = grid.filled(row)
    is_lone = not others and len(side.table.columns) > 1 and not is_known
    if not label or is_lone or (is_known is False and columns and not has_values):
        return f"{grid.where(row, first)}: {grid.cell(row, first)!r} is a note or a stray cell"
    return ""


def _skipping(side: Places, text: str, rows: list[int]) -> Question:
    if isinstance(side.table.grid, Transposed):
        return Question(f"{text}. Delete it.")
    words = f"Correct it if it is a real {side.noun}, or leave it out with"
    return Question(f"{text}.", Cure(words, skip_rows={side.table.short_address: rows}))


def _repeated_id(side: Places, may_go_without: bool) -> Question:
    grid, key, columns = side.table.grid, side.key or 0, side.columns
    first = dict(zip(reversed(side.ids), reversed(side.rows)))
    row, label = next((row, x) for row, x in zip(side.rows, side.ids) if first[x] != row)
    text = f"{grid.where(row, key)}: the id {label!r} is also in row {first[label]}."
    distinct = {tuple(grid.rows[row]): row for row in reversed(side.rows)}
    if len(distinct) == len(first):
        copies = sorted(set(side.rows) - set(distinct.values()))
        return _skipping(side, f"{text} Row {copies[0]} repeats an earlier row", copies)
    located = [side.cells(column).texts for column in columns if column.field in COORDINATES]
    one_place = len(set(zip(side.ids, *located))) == len(first)
    may_add = any(column.field == "demand" and column.holder is side.own for column in columns)
    if one_place and (found := repeated(text, side.own, [key], taken(columns, side.own), may_add)):
        return found
    text += f" Give each {side.noun} its own id."
    if may_go_without and len(side.holders) == 1:
        return Question(text, Cure("Or number them with", columns={f"{side.role}.id": NONE}))
    return Question(text)
