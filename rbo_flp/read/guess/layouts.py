"""How a cost table lies: the best pair of id lines, one for the sites and one for the customers.

The pair settles at once whether a table holds costs, whether it is long or a matrix,
which way round it lies, and which column of each other table holds the ids.
"""

from bisect import bisect
from dataclasses import dataclass, replace
from itertools import product
from math import prod

from rbo_flp.read.guess.columns import RoleTable
from rbo_flp.read.guess.shared_ids import IdLine, bare_rows, id_lines, lacks_corner, unlabelled
from rbo_flp.read.guess.vocabulary import CHOSEN, USUAL, match
from rbo_flp.read.plan import ID_FIELD, OTHER
from rbo_flp.read.tables.spelling import loose, words
from rbo_flp.read.tables.table import Table


@dataclass(frozen=True, eq=False)
class Layout:
    costs: RoleTable
    lines: dict[RoleTable, IdLine]  # by side, the sites first; one without labels is absent
    by_shape: bool = False  # a side without labels has just the right length
    bare: tuple[list[int], list[int]] | None = None  # its rows and columns, if it has no labels
    rival: "Layout | None" = None  # another with as much evidence

    @property
    def table(self) -> Table:
        return self.costs.table

    @property
    def is_long(self) -> bool:
        return len(self.lines) == 2 and self.top is None

    @property
    def is_whole(self) -> bool:
        return self.by_shape or len(self.lines) == 2

    @property
    def top(self) -> IdLine | None:
        return next((line for line in self.lines.values() if line.across), None)

    @property
    def edge(self) -> IdLine | None:
        return next((line for line in self.lines.values() if not line.across), None)

    @property
    def header_row(self) -> int:
        return self.top.index if self.top else self.table.header_row


def best_layout(costs: RoleTable, sides: list[RoleTable]) -> Layout:
    if bare := unlabelled(costs.table, *sides):
        return Layout(costs, {}, by_shape=True, bare=bare)
    scores = {}
    for pair in product(*([*id_lines(costs.table, side), None] for side in sides)):
        lines = {side: line for side, line in zip(sides, pair) if line}
        layout = Layout(costs, lines, len(lines) == 1 and _shape_fits(costs.table, lines, sides))
        if _is_possible(layout):
            scores[layout] = _evidence(layout)

    def rank(layout: Layout) -> tuple[tuple[float, ...], int]:
        return scores[layout], sum(line.key == side.own_key for side, line in layout.lines.items())

    best, *others = sorted(scores, key=rank, reverse=True)
    rivals = (x for x in others if scores[x] == scores[best] and x.is_whole and best.is_whole)
    return replace(best, rival=next((x for x in rivals if _pairing(x) != _pairing(best)), None))


def _shape_fits(table: Table, lines: dict[RoleTable, IdLine], sides: list[RoleTable]) -> bool:
    """Whether a matrix has exactly one side's ids along one edge, and nothing but costs beside."""
    [(side, line)] = lines.items()
    own, other = (len(s.table.body) for s in sorted(sides, key=lambda s: s is not side))
    rows = bare_rows(table)
    if line.across:
        shape = sum(row > line.index for row in rows), len(table.columns)
        return line.labels == line.ids and shape == (other, own)
    labels = {loose(table.grid.cell(row, line.index)) for row in rows}
    at_edge = line.index == table.columns[0] or not table.is_numeric(line.index)
    return at_edge and labels == line.ids and (len(rows), len(table.columns) - 1) == (own, other)


def _is_possible(layout: Layout) -> bool:
    costs, table, lines = layout.costs, layout.table, list(layout.lines.values())
    for side, line in layout.lines.items():
        chosen, barred = (costs.chosen.get(ID_FIELD[r], []) for r in (side.role, OTHER[side.role]))
        if not line.across and (line.index in barred or (chosen and line.index not in chosen)):
            return False
    if len(lines) < 2:
        return not any(line.by_count for line in lines)
    if layout.top and layout.edge:
        return _corner_fits(table, layout.top, layout.edge)
    is_own = any(side.table is table for side in layout.lines)
    of_costs = any(costs.levels("cost").get(line.index, 0) >= USUAL for line in lines)
    apart = lines[0].index != lines[1].index and len(table.columns) > 2
    return layout.is_long and apart and not is_own and not of_costs


def _corner_fits(table: Table, top: IdLine, edge: IdLine) -> bool:
    """The corner is no label, so an id there must appear again along its edge."""
    grid = table.grid
    corner = loose(grid.cell(top.index, edge.index))
    if corner not in top.ids | edge.ids or lacks_corner(table, top.index):
        return True
    along = list(map(loose, grid.rows[top.index]))
    below = (loose(grid.cell(row, edge.index)) for row in grid.rows if row > top.index)
    heads_a_column = corner in top.ids and not top.by_count and along.count(corner) == 1
    return not heads_a_column and (corner not in edge.ids or edge.by_count or corner in below)


def _evidence(layout: Layout) -> tuple[float, ...]:
    """The strongest first. Names choose among the layouts that the shared ids allow."""
    lines = layout.lines.items()
    headings = [_heading_fit(layout, side, line) for side, line in lines]
    all_known = all(line.labels <= line.ids for _, line in lines)
    as_headed = layout.is_long and all(headings) and all_known
    # The right shape stands in for one side's ids.
    shared = round(layout.by_shape + sum(_id_fit(layout, line) for _, line in lines), 9)
    merits = [_key_merit(s, line.key, layout.by_shape) for s, line in lines if line.key is not None]
    keys = map(sum, zip((0, 0, 0), *merits))
    return as_headed, shared, _shape_merit(layout), sum(headings), *keys, -layout.header_row


def _id_fit(layout: Layout, line: IdLine) -> float:
    """Strangers count against a line, and so do repeats in a matrix.

    The other side's ids do not, so that a table of all places fits equally either way round.
    """
    table, header = layout.table, layout.header_row
    if layout.is_long:
        length = len(line.labels)
    elif line.across:
        length = sum(not layout.edge or k != layout.edge.index for k in table.grid.filled(header))
    else:
        length = len(table.body) - bisect(table.body, header)
    known = frozenset().union(*(each.ids for each in layout.lines.values()))
    covered = 0.5 if line.by_count else len(line.ids & line.labels) / len(line.ids)
    return covered * (1 + min(1, len(line.labels & known) / max(length, 1))) / 2


def _heading_fit(layout: Layout, side: RoleTable, line: IdLine) -> int:
    costs, field = layout.costs, ID_FIELD[side.role]
    if line.across:
        return layout.by_shape and bool(costs.chosen.get(ID_FIELD[OTHER[side.role]]))
    if line.index in costs.chosen.get(field, ()):
        return CHOSEN
    heading = costs.grid.cell(layout.header_row, line.index)
    lead = heading if layout.is_long else "".join(words(heading)[:1])  # as in "from \ to"
    return 0 if layout.by_shape else match(field, lead)


def _shape_merit(layout: Layout) -> int:
    """A long table with a row for every pair, then a matrix, then any other long table."""
    if not layout.is_long:
        return 1
    counts = [len(line.ids) for line in layout.lines.values()]
    # With a single site, a matrix has a row for each pair too, but no column headed as the cost.
    telling = min(counts) > 1 or layout.costs.levels("cost")
    return 2 if telling and prod(counts) == len(layout.table.body) else 0


def _key_merit(side: RoleTable, key: int, one_edge: bool) -> tuple[int, int, int]:
    """Of a column as the ids: whether it has words, its heading, and whether it stands out."""
    if one_edge:  # a better heading must not decide which way round the matrix lies
        return 0, 0, side.passes_for_key(key)
    _, level, in_words = side.as_key(key)
    contested = side.is_counter(side.own_key) and side.passes_for_key(key)
    return in_words, level, key == side.own_key or contested


def _pairing(layout: Layout) -> dict[str, tuple[bool, list[int | None]]]:
    """Which row each label means. A code and a name beside it give the same."""
    grid, found = layout.table.grid, {}
    for side, line in layout.lines.items():
        column = (grid.cell(row, line.index) for row in grid.rows)
        labels = grid.rows[line.index] if line.across else list(column)
        ids = labels if line.key is None else side.table.cells(line.key)
        position = {name.casefold(): k for k, name in enumerate(ids)}
        found[side.role] = line.across, [position.get(label.casefold()) for label in labels]
    return found
