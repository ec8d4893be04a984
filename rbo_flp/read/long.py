"""A cost table with a row for each pair."""

from array import array
from collections.abc import Callable

from rbo_flp.read import links, names, repeats
from rbo_flp.read.advice import Placeholder, Problem
from rbo_flp.read.grids import Cells
from rbo_flp.read.layout import ABSENT_ROW, Layout
from rbo_flp.read.matching import Match
from rbo_flp.read.members import Members
from rbo_flp.read.request import Request


class Long(Layout):
    def cells(self, column: int) -> Cells:
        """Customer by customer. `column` holds the values."""
        grid, body = self.grid, self.sheet.body
        columns = {members: link.index for members, link in self.links.items() if link}
        labels = {members: self._filled_down(k) for members, k in columns.items()}
        self.table.check_width()
        self.refuse_notes(body, *labels.values())

        def where(members: Members) -> Callable[[int], str]:
            return lambda k: grid.where(body[k], columns[members])

        at = {
            members: self.positions(members, labels[members], where(members)) for members in labels
        }
        count = len(self.sites.ids)
        rows = array("q", bytes(8 * count * len(self.customers.ids)))
        for row, i, j in zip(body, at[self.customers], at[self.sites]):
            if i is None or j is None:
                continue
            first = rows[i * count + j] = rows[i * count + j] or row
            if first != row and grid.cell(first, column) != grid.cell(row, column):
                text = (
                    f"{grid.where(row, column)}: customer {self.customers.whose(i)} and site "
                    f"{self.sites.whose(j)} have another cost in row {first}"
                )
                found = repeats.advice(text, self.table, list(columns.values()))
                raise found or Problem(f"{text}. Keep one of the rows.")
        cells = self.completed(Cells(grid, rows, array("q", [column]) * len(rows)))
        absent = cells.rows.count(ABSENT_ROW)
        for members in labels:
            self.check_unknown(members, labels[members], at[members], where(members), absent)
        if absent and not self.request.blank_is_no_route:
            i, j = divmod(cells.rows.index(ABSENT_ROW), count)
            raise self.absent(
                f"has no costs for {absent:,} of {len(rows):,} pairs, such as customer "
                f"{self.customers.whose(i)} and site {self.sites.whose(j)}"
            )
        return cells

    def _filled_down(self, column: int) -> list[str]:
        """Merged cells, and pivot tables, name each group once."""
        labels = [self.grid.value(row, column) for row in self.sheet.body]
        given = list(filter(None, labels))
        if labels[0] and len(set(given)) == len(given) <= len(labels) / 2:
            self.notes.append(f"{self.sheet.label}: a blank id was taken from the row above.")
            for k in range(1, len(labels)):
                labels[k] = labels[k] or labels[k - 1]
        return labels


def completed(match: Match) -> Match:
    """A long table in which one side's ids are all unknown, so that they can be named as such."""
    link = match.site or match.customer
    if match.is_whole or not link or link.across:
        return match
    guess = links.other_edge(match.costs, link)
    if not guess or guess.across:
        return match
    return Match(match.costs, match.site or guess, match.customer or guess)


def value_column(match: Match, request: Request) -> int:
    """In a long table: the costs, or the distances if there is a rate for them."""
    table = match.costs
    assert match.site and match.customer
    table.used |= {"facility": match.site.index, "customer": match.customer.index}
    order = ["distance", "cost"] if request.cost_per_km is not None else ["cost", "distance"]
    for field in sorted(order, key=lambda field: not table.chosen.get("cost") or field != "cost"):
        if (column := table.find(field)) is not None:
            return column
    numeric = [k for k in table.unused() if table.sheet.is_numeric(k)] or table.unused()
    if not numeric:
        raise Problem(
            f"{table.grid.name} has no cost column; it holds {table.listed(table.sheet.columns)}."
        )
    if len(numeric) > 1:
        raise table.which("cost", numeric)
    heading = table.sheet.heading(numeric[0])
    if not table.sheet.title_says("costs") and names.match("demand", heading):
        raise Problem(
            f"{table.where(numeric[0])}: {heading!r} does not sound like a cost, but there is no "
            "other. Add a table of costs, or name this column with --column if it is one.",
            columns={"cost": Placeholder("COST_COLUMN", table.name(numeric[0]))},
        )
    table.used["cost"] = numeric[0]
    return numeric[0]
