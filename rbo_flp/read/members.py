"""The sites or the customers: their ids, and the cells of each field, from one sheet or several."""

from collections import Counter
from functools import cached_property

import numpy as np

from rbo_flp.problem.checks import Floats, listing
from rbo_flp.read import links, names, repeats
from rbo_flp.read.advice import Problem, choice
from rbo_flp.read.grids import Cells
from rbo_flp.read.names import CHOSEN, HINT, OTHER, USUAL
from rbo_flp.read.numbers import NumberReader
from rbo_flp.read.request import Request
from rbo_flp.read.sheets import Sheet
from rbo_flp.read.tables import Table


class Ids:
    """Finds the site or customer that a label in another table means."""

    def __init__(self, ids: list[str], loosely: bool) -> None:
        self._spellings = [str, str.casefold, *([names.loose] if loosely else [])]
        self._positions = []
        for spell in self._spellings:
            counts = Counter(map(spell, ids))
            unique = ((spell(name), k) for k, name in enumerate(ids) if counts[spell(name)] == 1)
            self._positions.append(dict(unique))

    def find(self, label: str) -> int | None:
        found = (ids.get(spell(label)) for spell, ids in zip(self._spellings, self._positions))
        return next((k for k in found if k is not None), None)


class Members:
    def __init__(self, table: Table, key: int | None, spare: list[Sheet], request: Request) -> None:
        self.table, self.role, self.key, self.request = table, table.role, key, request
        self.noun = "site" if self.role == "facilities" else "customer"
        self.rows, self.ids = table.sheet.body, links.default_ids(table)
        self.fields: dict[str, Cells] = {}
        self.strangers: list[str] = []  # they have a demand in another sheet, but no row here
        self.holders: dict[str, Table] = {}
        if key is not None:
            table.used["id"] = key
            self.ids = [table.grid.value(row, key) for row in self.rows]
        self._later_rows: list[tuple[int, int]] = []  # with --add-demands: a row, and whose it is
        # Numbers may be the other side's ids by chance. Names are the same places.
        named = not all(map(str.isdecimal, self.ids))
        others = (sheet for sheet in spare if named or not sheet.title_says(OTHER[self.role]))
        self.spare = [Table(sheet, self.role, request) for sheet in others]

    @property
    def tables(self) -> list[Table]:
        return list(dict.fromkeys([self.table, *self.holders.values()]))

    @property
    def is_located(self) -> bool:
        return bool(self.holder("lat") or self.holder("x"))

    @property
    def lacks_capacity(self) -> bool:
        return self.role == "facilities" and "capacity" not in {*self.fields, *self.request.values}

    def whose(self, k: int) -> str:
        return repr(self.ids[k])

    def keep(self, rows: list[int]) -> None:
        ids = dict(zip(self.rows, self.ids))
        self.rows, self.ids = rows, [ids[row] for row in rows]

    def merge_repeats(self) -> None:
        first: dict[str, int] = {}
        for row, label in zip(self.rows, self.ids):
            first.setdefault(label or f" {row}", row)
        position = {label: k for k, label in enumerate(first)}
        rows = zip(self.rows, self.ids)
        self._later_rows = [(row, position[x]) for row, x in rows if x and row != first[x]]
        self.keep(list(first.values()))

    def holder(self, field: str) -> Table | None:
        """The table that has `field`: this one, or another sheet with the same ids."""
        if self.table.declined(field):
            return None
        # A capacity is not required, so a mere hint in another sheet must not bring one in.
        least = USUAL if field == "capacity" else names.WEAK
        least = CHOSEN if self.table.levels(field) else least
        if titled := [t for t in self.joinable if t.sheet.title_is(field) and t.chosen.get(field)]:
            return titled[0]
        fits = {t: fit for t, fit in self.joinable.items() if t.strength(field) >= least}
        if self.table.chosen.get(field) or not fits:
            return self.table if self.table.levels(field) else None
        scores = {
            t: (t.strength(field), fit, t.sheet.title_says(self.role)) for t, fit in fits.items()
        }
        first, *rivals = (t for t in scores if scores[t] == max(scores.values()))
        if rivals:
            columns = [
                f"{t.sheet.short_address}#{t.name(k)}"
                for t in (first, *rivals)
                for k in t.levels(field)
            ]
            asking, blank = choice("--column", f"{field}_column", columns)
            raise Problem(
                f"{listing(t.sheet.label for t in (first, *rivals))} each hold a {field} for the "
                f"{self.noun}s. {asking}",
                columns={f"{self.role}.{field}": blank},
            )
        return first

    @cached_property
    def joinable(self) -> dict[Table, float]:
        ids, found = frozenset(map(names.loose, self.ids)), {}
        held = [field for field in names.QUANTITIES[self.role] if self.table.strength(field) > HINT]
        for table in self.spare:
            sheet = table.sheet
            if any(table.strength(field) == USUAL for field in held) or not sheet.body:
                continue  # another version of the same table
            keys = [k for k in table.keys if 2 * len(sheet.labels(k)) > len(sheet.body)]
            keys = table.keys if self.role == "customers" and table.strength("demand") else keys
            fits = {k: links.overlap(ids, sheet.labels(k)) for k in keys}
            if self.key is not None and any(fits.values()):
                table.used["id"] = max(fits, key=fits.__getitem__)
                found[table] = max(fits.values())
            elif len(sheet.columns) == 1 and len(sheet.body) == len(self.rows):
                found[table] = 0.0  # a bare list, in the same order
        return found

    def locate(self, field: str) -> Cells | None:
        if not (table := self.holder(field)) or (column := table.find(field)) is None:
            return None
        rows, later = (self.rows, self._later_rows) if table is self.table else self._joined(table)
        self.holders[field] = table
        owned = [(row, k) for k, row in enumerate(rows)]
        if field == "demand":
            owned += later
        for row, k in () if field == "demand" else later:
            if table.grid.cell(row, column) not in ("", table.grid.cell(rows[k], column)):
                raise Problem(
                    f"{table.grid.where(row, column)}: {self.whose(k)} has another {field} in "
                    f"row {rows[k]}. Make them agree, or give each {self.noun} its own id."
                )
        columns = table.sums.get(field, [column])
        places = [(row, column, k) for column in columns for row, k in owned]
        all_rows, all_columns, owners = zip(*places) if places else ((), (), ())
        self.fields[field] = Cells(table.grid, all_rows, all_columns, table.caption(field), owners)
        return self.fields[field]

    def read(self, field: str, numbers: NumberReader, blank: float | None = None) -> Floats:
        cells = self.fields[field]
        values = numbers.read(cells, field, lambda k: self.whose(cells.owners[k]), blank)
        return np.bincount(np.array(cells.owners, int), values).astype(float)

    def _joined(self, table: Table) -> tuple[list[int], list[tuple[int, int]]]:
        """Each member's row in another sheet, and any further rows with their owners."""
        if "id" not in table.used:
            return table.sheet.body, []
        exact, loose = Ids(self.ids, self.request.loose_ids), Ids(self.ids, True)
        rows, key, later = [0] * len(self.ids), table.used["id"], []
        labels = dict(zip(table.sheet.body, table.sheet.cells(key)))
        for row, label in labels.items():
            if (k := exact.find(label)) is not None:
                later += [(row, k)] * bool(rows[k])
                rows[k] = rows[k] or row
        if later and not (self.request.add_demands and self.role == "customers"):
            row, k = later[0]
            text = f"{table.grid.where(row, key)}: {labels[row]!r} is also in row {rows[k]}"
            may_add = "demand" in table.used
            raise repeats.advice(text, table, [key], may_add) or Problem(f"{text}. Keep one.")
        for row, label in labels.items():
            if (k := loose.find(label)) is not None and not rows[k]:
                raise misspelt(table.grid.where(row, key), label, self.ids[k], self.noun, "row")
            if k is None and "demand" in table.used and label:
                self.strangers.append(label)
        return rows, later


def misspelt(place: str, label: str, meant: str, noun: str, lacks: str = "costs") -> Problem:
    return Problem(
        f"{place}: {label!r} is no known {noun}, and {noun} {meant!r} has no {lacks}. Use the "
        "same ids in every table, or let accents, spaces and leading zeros differ with "
        "--loose-ids.",
        loose_ids=True,
    )
