"""A cost matrix, with labels on both edges, on one or on none."""

from rbo_flp.problem.checks import listing
from rbo_flp.read.grids.cells import ABSENT_COLUMN, ABSENT_ROW, Cells
from rbo_flp.read.grids.numbers import is_value
from rbo_flp.read.guess.catalog import NO_TABLE
from rbo_flp.read.guess.columns import Column, taken
from rbo_flp.read.guess.pairs import Pairs, which_way
from rbo_flp.read.guess.places import Places
from rbo_flp.read.guess.shared_ids import bare_rows, lacks_corner
from rbo_flp.read.guess.vocabulary import is_quantity, match
from rbo_flp.read.messages import Cure, Question
from rbo_flp.read.plan import ID_FIELD
from rbo_flp.read.tables.spelling import IdIndex

Arrangement = tuple[Places, int, list[int], list[int]]  # who runs down which column; rows, columns


class Matrix(Pairs):
    def locate(self) -> tuple[Cells, Column]:
        """Its cells, customer by customer, and the column that says what its rows are."""
        down, first, rows, columns = self._bare() if self.layout.bare else self._labelled()
        if down is self.customers:
            cells = Cells(self.grid, [row for row in rows for _ in columns], columns * len(rows))
        else:
            cells = Cells(self.grid, rows * len(columns), [k for k in columns for _ in rows])
        return self.completed(cells), Column(ID_FIELD[down.role], self.layout.costs, [first])

    def _bare(self) -> Arrangement:
        rows, columns = self.layout.bare or ([], [])
        down = self.customers if len(rows) == len(self.customers.ids) else self.sites
        cell, chosen = self.grid.cell, self.layout.costs.chosen
        if len(rows) == len(columns) and chosen.get("facility"):
            down = self.sites
        elif len(rows) == len(columns) and not chosen.get("customer"):
            pairs = ((a, b) for a in range(len(rows)) for b in range(a))
            if any(cell(rows[a], columns[b]) != cell(rows[b], columns[a]) for a, b in pairs):
                text = "in a square matrix without labels, the rows can be customers or sites."
                raise which_way(f"{self.grid.where(rows[0], columns[0])}: {text}", columns[0])
        self._check_frame_order(down, 0)
        self._check_frame_order(self.other(down), 1)
        return down, columns[0], rows, columns

    def _check_frame_order(self, side: Places, axis: int) -> None:
        """A DataFrame's 0, 1, 2, … may be the ids, if those are such numbers in another order."""
        counting = [str(k) for k in range(len(side.ids))]
        if self.grid.numbered[axis] and side.ids != counting and set(side.ids) == set(counting):
            raise Question(
                f"{self.grid.name} is labelled 0, 1, 2, …, which may be {side.noun} ids or mere "
                f"positions, and the ids are in another order ({listing(side.ids, 3)}). If they "
                "are ids, name both axes with .rename_axis(); if not, pass .to_numpy()."
            )

    def _labelled(self) -> Arrangement:
        if not self.lines:
            raise self._unreadable()
        side, line = next(iter(self.lines.items()))
        down, across = (self.other(side), side) if line.across else (side, self.other(side))
        header, rows = self._rows(down)
        shift = len(self.lines) == 2 and lacks_corner(self.table, header)
        columns = self._columns(across, header, rows, shift)
        edge = self._edge(down, rows, columns)
        first = columns[0] if edge is None else edge
        if edge is not None:
            self.refuse_notes(rows, [self.grid.cell(row, edge) for row in rows])
        if header:
            found = self._matched(across, [(header, k - shift) for k in columns])
            columns = [ABSENT_COLUMN if k is None else columns[k] for k in found]
        if edge is not None:
            found = self._matched(down, [(row, edge) for row in rows])
            rows = [ABSENT_ROW if k is None else rows[k] for k in found]
        if (len(rows), len(columns)) != (len(down.ids), len(across.ids)):
            raise self._unreadable()
        if edge is None:
            self._check_frame_order(down, 0)
        return down, first, rows, columns

    def _rows(self, down: Places) -> tuple[int, list[int]]:
        """The header, or 0, and the rows of costs."""
        grid, top, edge = self.grid, self.layout.top, self.layout.edge
        header = top.index if top else 0
        rows = [row for row in grid.rows if row > header] if top else bare_rows(self.table)
        ends = self.table.side_headings
        margins = {row for row in ends if not edge or grid.cell(row, edge.index) not in down.ids}
        rows = [row for row in rows if row not in margins]
        if rows and edge and not top:
            is_known = IdIndex(down.ids, True).find(grid.cell(rows[0], edge.index)) is not None
            header, *rows = [0, *rows] if is_known else rows  # a header, but with other ids
        if not rows:
            raise self._unreadable()
        return header, rows

    def _columns(self, across: Places, header: int, rows: list[int], shift: int) -> list[int]:
        grid, ids = self.grid, IdIndex(across.ids, True)
        used = taken(self.sites.columns + self.customers.columns, self.layout.costs)
        edge = self.layout.edge.index if self.layout.edge else -1

        def holds_costs(k: int) -> bool:
            head = grid.cell(header, k - shift)
            if ids.find(head) is not None:
                return k != edge
            if k in used or is_quantity(head) or any(match(f, head) for f in ("id", "lat", "lon")):
                return False
            return k > edge and any(is_value(grid.cell(row, k)) for row in rows)

        filled = {k for row in (header or rows[0], *rows) for k in grid.filled(row)}
        if not (columns := sorted(filter(holds_costs, filled))):
            raise self._unreadable()
        return columns

    def _edge(self, down: Places, rows: list[int], columns: list[int]) -> int | None:
        """The column of row labels, which may be other ids than we know."""
        if self.layout.edge:
            return self.layout.edge.index
        if (first := self.grid.filled(rows[0])[0]) >= columns[0]:
            return None
        if self.table.is_numeric(first) and len(rows) != len(down.ids):
            raise self._unreadable()
        return first

    def _matched(self, side: Places, places: list[tuple[int, int]]) -> list[int | None]:
        """For each of the side's ids, which of the labels in these `places` is its own."""
        labels = [self.grid.value(*place) for place in places]

        def where(k: int) -> str:
            return self.grid.where(*places[k])

        at, found = self.positions(side, labels, where), dict[int | None, int]()
        for k, position in enumerate(at):
            if position is not None and found.setdefault(position, k) != k:
                raise Question(f"{where(k)}: {side.noun} {labels[k]!r} appears twice. Keep one.")
        self.check_unknown(side, labels, at, where)
        if absent := [name for k, name in enumerate(side.ids) if k not in found]:
            self.refuse_absent(f"the {side.noun} {listing(absent)}")
        return [found.get(k) for k in range(len(side.ids))]

    def _unreadable(self) -> Question:
        sites, customers = self.sites.ids, self.customers.ids
        text = (
            f"{self.grid.name} has {len(bare_rows(self.table))} rows and "
            f"{len(self.table.columns)} columns, which do not fit {len(customers)} customers "
            f"({listing(customers, 2)}) and {len(sites)} sites ({listing(sites, 2)}). Label the "
            "rows and columns with those ids, or use the three columns facility, customer, cost."
        )
        if self.sites.is_located and self.customers.is_located:
            return Question(text, Cure("Or do without it, with", costs=NO_TABLE), edit=True)
        return Question(text)
