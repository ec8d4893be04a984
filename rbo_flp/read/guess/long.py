"""A cost table with a row for each pair."""

from functools import partial

from rbo_flp.read.grids.cells import ABSENT_ROW, Cells
from rbo_flp.read.guess.columns import Column
from rbo_flp.read.guess.pairs import Pairs
from rbo_flp.read.guess.reshaping import repeated
from rbo_flp.read.guess.vocabulary import match, title_says
from rbo_flp.read.messages import Question, choose_column
from rbo_flp.read.plan import ID_FIELD


class LongTable(Pairs):
    def columns(self) -> list[Column]:
        """The sites, the customers, and the costs; or the distances, if there is a rate."""
        costs, table = self.layout.costs, self.table
        ends = [Column(ID_FIELD[s.role], costs, [line.index]) for s, line in self.lines.items()]
        used = [line.index for line in self.lines.values()]
        priced = self.options.cost_per_km is not None and not costs.chosen.get("cost")
        for field in ("distance", "cost") if priced else ("cost", "distance"):
            if found := costs.find(field, used):
                return [*ends, found]
        others = table.other_columns(used)
        numeric = [k for k in others if table.is_numeric(k)] or others
        if not numeric:
            raise Question(f"{self.grid.name} has no cost column; it holds {table.listed(used)}.")
        if len(numeric) > 1:
            raise costs.which("cost", numeric)
        if not title_says(table, "costs") and match("demand", heading := table.heading(numeric[0])):
            raise Question(
                f"{table.head(numeric[0])}: {heading!r} does not sound like a cost, but there is "
                "no other. Add a table of costs, unless it is one.",
                choose_column("cost", [table.name(numeric[0])]),
            )
        return [*ends, Column("cost", costs, numeric)]

    def locate(self, column: int) -> Cells:
        """The values in `column`, customer by customer."""
        body, count = self.table.body, len(self.sites.ids)
        keys = {side: line.index for side, line in self.lines.items()}
        labels = {side: self._filled_down(key) for side, key in keys.items()}
        self.table.check_width({*keys.values(), column})
        self.refuse_notes(body, *labels.values())
        where = {side: partial(self._where, key) for side, key in keys.items()}
        at = {side: self.positions(side, labels[side], where[side]) for side in keys}
        rows = [ABSENT_ROW] * count * len(self.customers.ids)
        for row, i, j in zip(body, at[self.customers], at[self.sites]):
            if i is None or j is None:
                continue
            first = rows[i * count + j] = rows[i * count + j] or row
            if first != row and self.grid.cell(first, column) != self.grid.cell(row, column):
                place = self.grid.where(row, column)
                text = f"{place}: {self._pair(i, j)} have another cost in row {first}."
                found = repeated(text, self.layout.costs, list(keys.values()), {column}, False)
                raise found or Question(f"{text} Keep one of the rows.")
        cells = self.completed(Cells(self.grid, rows, [column] * len(rows)))
        absent = cells.rows.count(ABSENT_ROW)
        for side in keys:
            self.check_unknown(side, labels[side], at[side], where[side], absent)
        if absent:
            pair = self._pair(*divmod(cells.rows.index(ABSENT_ROW), count))
            self.refuse_absent(f"{absent:,} of {len(rows):,} pairs, such as {pair}")
        return cells

    def _where(self, column: int, k: int) -> str:
        return self.grid.where(self.table.body[k], column)

    def _pair(self, i: int, j: int) -> str:
        return f"customer {self.customers.ids[i]!r} and site {self.sites.ids[j]!r}"

    def _filled_down(self, column: int) -> list[str]:
        """Merged cells, and pivot tables, name each group once."""
        labels = [self.grid.value(row, column) for row in self.table.body]
        given = list(filter(None, labels))
        if given and labels[0] and len(set(given)) == len(given) <= len(labels) / 2:
            self.note("a blank id was taken from the row above.")
            for k in range(1, len(labels)):
                labels[k] = labels[k] or labels[k - 1]
        return labels
