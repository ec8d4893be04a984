"""A cost matrix, with labels on both edges, on one or on none."""

from array import array

import numpy as np

from rbo_flp.problem.checks import listing
from rbo_flp.read import links, names, shapes
from rbo_flp.read.advice import Problem
from rbo_flp.read.grids import Cells
from rbo_flp.read.layout import ABSENT_COLUMN, ABSENT_ROW, Layout, which_way
from rbo_flp.read.members import Ids, Members
from rbo_flp.read.numbers import is_value
from rbo_flp.read.sources import NO_TABLE


class CostMatrix(Layout):
    description = ""

    def cells(self) -> Cells:
        """Customer by customer."""
        down, rows, columns = self._bare() if self.match.bare else self._labelled()
        how = "matched by id" if all(self.links.values()) else "partly in file order"
        how = "in file order" if self.match.bare else how
        self.description = f"a matrix with a row for each {down.noun}, {how}"
        shaped = np.broadcast_arrays(np.array(rows)[:, None], np.array(columns))
        flat = ((part if down is self.customers else part.T).astype("q") for part in shaped)
        all_rows, all_columns = (array("q", part.tobytes()) for part in flat)
        return self.completed(Cells(self.grid, all_rows, all_columns))

    def _bare(self) -> tuple[Members, list[int], list[int]]:
        rows, columns = self.match.bare or ([], [])
        down = self.customers if len(rows) == len(self.customers.ids) else self.sites
        cell = self.grid.cell
        if len(rows) == len(columns):
            pairs = ((a, b) for a in range(len(rows)) for b in range(a))
            if self.table.chosen.get("facility"):
                down = self.sites
            elif not self.table.chosen.get("customer") and any(
                cell(rows[a], columns[b]) != cell(rows[b], columns[a]) for a, b in pairs
            ):
                place = self.grid.where(rows[0], columns[0])
                text = "in a square matrix without labels, the rows can be customers or sites"
                raise which_way(f"{place}: {text}", columns[0])
        self.table.used[names.ID_FIELD[down.role]] = columns[0]
        rows = self._in_frame_order(down, rows, 0)
        return down, rows, self._in_frame_order(self.other(down), columns, 1)

    def _in_frame_order(self, members: Members, lines: list[int], axis: int) -> list[int]:
        """A DataFrame's 0, 1, 2, … may be the ids, if those are such numbers in another order."""
        counting = [str(k) for k in range(len(lines))]
        if (
            self.grid.numbered[axis]
            and members.ids != counting
            and set(members.ids) == set(counting)
        ):
            raise Problem(
                f"{self.grid.name} is labelled 0, 1, 2, …, which may be {members.noun} ids or mere "
                f"positions, and the ids are in another order ({listing(members.ids, 3)}). If they "
                "are ids, name both axes with .rename_axis(); if not, pass .to_numpy()."
            )
        return lines

    def _labelled(self) -> tuple[Members, list[int], list[int]]:
        grid, linked = self.grid, [(m, link) for m, link in self.links.items() if link]
        if not linked:
            raise self._unreadable()
        members, link = linked[0]
        across, down = (
            (members, self.other(members)) if link.across else (self.other(members), members)
        )
        top, side = self.links[across], self.links[down]
        rows = (
            [row for row in grid.rows if row > top.index] if top else shapes.bare_rows(self.sheet)
        )
        margins = self.sheet.side_headings
        margins = {row for row in margins if not side or grid.cell(row, side.index) not in down.ids}
        rows = [row for row in rows if row not in margins]
        header = top.index if top else 0
        if (
            not top
            and side
            and rows
            and Ids(down.ids, True).find(grid.cell(rows[0], side.index)) is None
        ):
            header, *rows = rows  # a header, but with other ids
        if not rows:
            raise self._unreadable()
        shift = bool(top and side and links.lacks_corner(self.sheet, header))
        edge = side.index if side else -1
        ids = Ids(across.ids, True)

        def holds_costs(k: int) -> bool:
            head = grid.cell(header, k - shift)
            if k == edge or ids.find(head) is not None:
                return k != edge
            fields = ("id", "lat", "lon")
            taken = self.sheet is down.table.sheet and k in down.table.taken()
            if taken or names.is_quantity(head) or any(names.match(f, head) for f in fields):
                return False
            return k > edge and any(is_value(grid.cell(row, k)) for row in rows)

        columns = [
            k
            for k in sorted({k for r in (header or rows[0], *rows) for k in grid.filled(r)})
            if holds_costs(k)
        ]
        if not side and columns and grid.filled(rows[0])[0] < columns[0]:
            edge = grid.filled(rows[0])[0]  # labels, but with other ids
            if self.sheet.is_numeric(edge) and len(rows) != len(down.ids):
                raise self._unreadable()
        if edge >= 0:
            self.table.used[names.ID_FIELD[down.role]] = edge
            self.refuse_notes(rows, [grid.cell(row, edge) for row in rows])
        elif columns:
            self.table.used[names.ID_FIELD[down.role]] = columns[0]  # as an option names the rows
        if header:
            found = self._lines(across, [(header, k - shift) for k in columns])
            columns = [ABSENT_COLUMN if k is None else columns[k] for k in found]
        if edge >= 0:
            found = self._lines(down, [(row, edge) for row in rows])
            rows = [ABSENT_ROW if k is None else rows[k] for k in found]
        if (len(rows), len(columns)) != (len(down.ids), len(across.ids)):
            raise self._unreadable()
        return down, rows if edge >= 0 else self._in_frame_order(down, rows, 0), columns

    def _lines(self, members: Members, places: list[tuple[int, int]]) -> list[int | None]:
        """For each member, which of these labels is its own."""
        labels = [self.grid.value(*place) for place in places]

        def where(k: int) -> str:
            return self.grid.where(*places[k])

        at, found = self.positions(members, labels, where), dict[int | None, int]()
        for k, position in enumerate(at):
            if position is not None and found.setdefault(position, k) != k:
                raise Problem(f"{where(k)}: {members.noun} {labels[k]!r} appears twice. Keep one.")
        self.check_unknown(members, labels, at, where)
        absent = [name for k, name in enumerate(members.ids) if k not in found]
        if absent and not self.request.blank_is_no_route:
            raise self.absent(f"has no costs for the {members.noun} {listing(absent)}")
        return [found.get(k) for k in range(len(members.ids))]

    def _unreadable(self) -> Problem:
        sites, customers = self.sites.ids, self.customers.ids
        text = (
            f"{self.grid.name} has {len(shapes.bare_rows(self.sheet))} rows and "
            f"{len(self.sheet.columns)} columns, which do not fit {len(customers)} customers "
            f"({listing(customers, 2)}) and {len(sites)} sites ({listing(sites, 2)}). Label the "
            "rows and columns with those ids, or use the three columns facility, customer, cost."
        )
        if all(m.is_located for m in self.links):
            text += f" Or do without it, with --costs {NO_TABLE}."
        return Problem(text)
