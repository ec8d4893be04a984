"""What all cost tables share: matching their labels to the sites and the customers."""

from collections.abc import Callable

import numpy as np

from rbo_flp.problem.checks import listing
from rbo_flp.read.grids.cells import ZERO_ROW, Cells
from rbo_flp.read.grids.numbers import BLANKS, readings
from rbo_flp.read.guess.layouts import Layout
from rbo_flp.read.guess.places import Places
from rbo_flp.read.messages import Cure, Log, Note, Placeholder, Question
from rbo_flp.read.tables.spelling import IdIndex

Where = Callable[[int], str]  # the address of the k-th label


class Pairs:
    def __init__(self, layout: Layout, sides: list[Places], log: Log) -> None:
        self.layout, self.table, self.grid, self.log = layout, layout.table, layout.table.grid, log
        self.sites, self.customers = sides
        self.options = self.sites.options
        self.lines = {side: layout.lines[side.own] for side in sides if side.own in layout.lines}

    def note(self, text: str) -> None:
        self.log.append(Note(f"{self.table.label}: {text}"))

    def other(self, side: Places) -> Places:
        return self.sites if side is self.customers else self.customers

    def refuse_notes(self, rows: list[int], *labels: list[str]) -> None:
        """Rows that have no id at all, or nothing but one id."""
        unnamed = ((row, any(ids)) for row, *ids in zip(rows, *labels) if not all(ids))
        if stray := [row for row, some in unnamed if not some or len(self.grid.filled(row)) == 1]:
            place = self.grid.where(stray[0], self.grid.filled(stray[0])[0])
            text = f"{place}: this row lacks its ids, like a note, a total or a stray cell."
            skipping = {self.table.short_address: stray}
            raise Question(text, Cure("Fill them in, or leave it out with", skip_rows=skipping))

    def positions(self, side: Places, labels: list[str], where: Where) -> list[int | None]:
        """Which place each label means; None if it is unknown."""
        if "" in labels:
            cure = "Fill it in, or look for a stray cell or an unquoted separator."
            raise Question(f"{where(labels.index(''))}: a {side.noun} id is missing. {cure}")
        ids = IdIndex(side.ids, self.options.loose_ids)
        position = {label: ids.find(label) for label in set(labels)}
        return [position[label] for label in labels]

    def check_unknown(
        self, side: Places, labels: list[str], at: list[int | None], where: Where, gaps: int = 0
    ) -> None:
        """Labels that mean nobody. `gaps` counts the pairs that have no cost."""
        noun, present = side.noun, set(at)
        absent = [name for k, name in enumerate(side.ids) if k not in present]
        # A table of all places has the other side's ids here too.
        expected = set() if absent else set(self.other(side).ids)
        unknown = dict.fromkeys(label for label, k in zip(labels, at) if k is None)
        if not (strangers := [label for label in unknown if label not in expected]):
            return
        if self.options.ignore_unknown_ids:
            return self.note(f"left out as no known {noun}: {listing(strangers)}.")
        lenient = IdIndex(side.ids, loosely=True)
        for label in () if self.options.loose_ids else strangers:
            if (k := lenient.find(label)) is not None:
                raise side.misspelt(where(labels.index(label)), label, k, "costs")
        text = f"{where(labels.index(strangers[0]))}: {listing(strangers)} is no known {noun}"
        if absent or at.count(None) <= gaps:  # likely a slip of the pen
            lacking = f", and {noun} {listing(absent)} has no costs" if absent else ""
            raise Question(f"{text}{lacking}. Use the same ids in every table.")
        words = f"Add it to {side.table.label}, or leave it out with"
        raise Question(f"{text}.", Cure(words, ignore_unknown_ids=True))

    def completed(self, cells: Cells) -> Cells:
        """A table between the same places may leave out its diagonal, and one half."""
        sites, customers = self.sites.ids, {name: i for i, name in enumerate(self.customers.ids)}
        if self.options.blank_is_no_route or len(sites) < 3 or not customers.keys() >= set(sites):
            return cells
        at = np.array([customers[name] for name in sites])
        pairs = at[:, None] * len(sites) + np.arange(len(sites))  # from each site to each site
        gaps = np.fromiter((cell.casefold() in BLANKS for cell in cells.texts), bool)
        diagonal = pairs.diagonal()
        texts = (cells.texts[k] for k in diagonal)
        if not gaps.any() or not all(0 in readings(t).values() or t in BLANKS for t in texts):
            return cells
        among = gaps[pairs] & ~np.eye(len(sites), dtype=bool)
        one_half = (among != among.T).sum() == len(sites) * (len(sites) - 1)
        if gaps.sum() > gaps[diagonal].sum() + among.sum() * one_half:
            return cells
        rows, columns = np.array(cells.rows), np.array(cells.columns)
        for line in (rows, columns):
            line[pairs[among]] = line[pairs.T[among]]
        rows[diagonal] = ZERO_ROW
        mirrored = ", and each route the same in both directions" if one_half else ""
        self.note(f"a place is taken to be 0 from itself{mirrored}.")
        return Cells(self.grid, rows.tolist(), columns.tolist())

    def refuse_absent(self, what: str) -> None:
        if not self.options.blank_is_no_route:
            cure = Cure("If there are no such routes, add", no_route=["blank"])
            raise Question(f"{self.grid.name} has no costs for {what}.", cure)


def which_way(text: str, column: int, stand_in: str = "customer") -> Question:
    """A question about a table whose `column` runs down either the customers or the sites."""
    blank = Placeholder("ROWS", f"costs.{stand_in}", ("customer", "facility"))
    return Question(text, Cure("Say what the rows are with", columns={blank: str(column + 1)}))
