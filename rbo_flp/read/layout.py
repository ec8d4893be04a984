"""What all cost tables share: matching their labels to the sites and the customers."""

from array import array
from collections.abc import Callable

import numpy as np

from rbo_flp.problem.checks import listing
from rbo_flp.read.advice import Placeholder, Problem
from rbo_flp.read.grids import ZERO_ROW, Cells
from rbo_flp.read.matching import Match
from rbo_flp.read.members import Ids, Members, misspelt
from rbo_flp.read.numbers import BLANKS, readings
from rbo_flp.read.request import Request

ABSENT_ROW, ABSENT_COLUMN = 0, -1


class Layout:
    def __init__(
        self, match: Match, sides: list[Members], request: Request, notes: list[str]
    ) -> None:
        self.match, self.request, self.notes = match, request, notes
        self.sites, self.customers = sides
        self.table, self.sheet, self.grid = match.costs, match.costs.sheet, match.costs.grid
        self.links = {self.sites: match.site, self.customers: match.customer}

    def other(self, members: Members) -> Members:
        return self.sites if members is self.customers else self.customers

    def refuse_notes(self, rows: list[int], *labels: list[str]) -> None:
        """Rows that have no id at all, or nothing but one id."""
        stray = [
            row
            for row, *ids in zip(rows, *labels)
            if not all(ids) and (not any(ids) or len(self.grid.filled(row)) == 1)
        ]
        if stray:
            place = self.grid.where(stray[0], self.grid.filled(stray[0])[0])
            raise Problem(
                f"{place}: this row lacks its ids, like a note, a total or a stray cell. Leave it "
                "out with --skip-rows, or fill them in.",
                skip_rows={self.sheet.short_address: stray},
            )

    def positions(
        self, members: Members, labels: list[str], where: Callable[[int], str]
    ) -> list[int | None]:
        """Which member each label means; None if it is unknown."""
        if "" in labels:
            raise Problem(
                f"{where(labels.index(''))}: a {members.noun} id is missing. "
                "Fill it in, or look for a stray cell or an unquoted separator."
            )
        distinct, link = list(dict.fromkeys(labels)), self.links[members]
        if link and link.by_count and len(distinct) == len(members.ids):
            counting = all(label.isdecimal() for label in distinct)
            members.ids = sorted(distinct, key=int) if counting else distinct
            self.notes.append(
                f"{members.table.sheet.label} has no ids, so the {members.noun}s were taken in the "
                f"cost table's order: {listing(members.ids, 4)}."
            )
        ids = Ids(members.ids, self.request.loose_ids)
        position = {label: ids.find(label) for label in distinct}
        return [position[label] for label in labels]

    def check_unknown(
        self,
        members: Members,
        labels: list[str],
        positions: list[int | None],
        where: Callable[[int], str],
        gaps: int = 0,
    ) -> None:
        """Labels that mean nobody. `gaps` counts the pairs that have no cost."""
        noun, present = members.noun, set(positions)
        absent = [name for k, name in enumerate(members.ids) if k not in present]
        # A table of all places has the other side's ids here too.
        expected = set() if absent else set(self.other(members).ids)
        unknown = (label for label, k in zip(labels, positions) if k is None)
        strangers = [label for label in dict.fromkeys(unknown) if label not in expected]
        if not strangers:
            return
        if self.request.ignore_unknown_ids:
            ignored = listing(strangers)
            self.notes.append(f"{self.sheet.label}: left out as no known {noun}: {ignored}.")
            return
        loose = Ids(members.ids, loosely=True)
        for label in () if self.request.loose_ids else strangers:
            if (k := loose.find(label)) is not None:
                raise misspelt(where(labels.index(label)), label, members.ids[k], noun)
        text = f"{where(labels.index(strangers[0]))}: {listing(strangers)} is no known {noun}"
        if absent or positions.count(None) <= gaps:  # likely a slip of the pen
            lacking = f", and {noun} {listing(absent)} has no costs" * bool(absent)
            raise Problem(f"{text}{lacking}. Use the same ids in every table.")
        raise Problem(
            f"{text}. Add it to {members.table.sheet.label}, or leave it out with "
            "--ignore-unknown-ids.",
            ignore_unknown_ids=True,
        )

    def completed(self, cells: Cells) -> Cells:
        """A table between the same places may leave out its diagonal, and one half."""
        sites, customers = self.sites.ids, {name: i for i, name in enumerate(self.customers.ids)}
        if self.request.blank_is_no_route or len(sites) < 3 or not customers.keys() >= set(sites):
            return cells
        at = np.array([customers[name] for name in sites])
        pairs = at[:, None] * len(sites) + np.arange(len(sites))  # from each site to each site
        gaps = np.fromiter((cell.casefold() in BLANKS for cell in cells), bool)
        diagonal = pairs.diagonal()
        texts = (self.grid.cell(cells.rows[k], cells.columns[k]) for k in diagonal)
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
        mirrored = ", and each route the same in both directions" * bool(one_half)
        self.notes.append(f"{self.sheet.label}: a place is taken to be 0 from itself{mirrored}.")
        return Cells(self.grid, array("q", rows.tolist()), array("q", columns.tolist()))

    def absent(self, text: str) -> Problem:
        return Problem(
            f"{self.grid.name} {text}. If there are no such routes, add --no-route blank.",
            no_route=["blank"],
        )


def which_way(text: str, column: int, stand_in: str = "customer") -> Problem:
    """A question about a table whose `column` runs down either the customers or the sites."""
    blank = Placeholder("ROWS", f"costs.{stand_in}")
    return Problem(
        f"{text}. Say what column {column + 1} runs down: {blank} is customer or facility.",
        columns={blank: str(column + 1)},
    )
