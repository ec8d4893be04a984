"""The sites or the customers: their ids, and the cells of each field, from one table or several."""

from collections import Counter
from functools import cached_property

from rbo_flp.problem.checks import listing
from rbo_flp.read.grids.cells import Cells
from rbo_flp.read.guess.columns import Column, RoleTable, taken
from rbo_flp.read.guess.reshaping import repeated
from rbo_flp.read.guess.shared_ids import overlap
from rbo_flp.read.guess.vocabulary import CHOSEN, HINT, USUAL, WEAK, as_name, title_is, title_says
from rbo_flp.read.messages import Cure, Question, choose_column, one_of
from rbo_flp.read.plan import NOUN, OTHER, QUANTITIES, Roster
from rbo_flp.read.tables.spelling import IdIndex, loose
from rbo_flp.read.tables.table import Table

Ids = dict[int, str]  # by row
Rows = list[tuple[int, int]]  # a row, and whose it is


class Places:
    def __init__(self, own: RoleTable, key: int | None, ids: Ids, spare: list[Table]) -> None:
        self.own, self.table, self.key, self.options = own, own.table, key, own.options
        self.role, self.noun = own.role, NOUN[own.role]
        self.columns = self._id_column(own)  # those in use, which only grow
        self._adds = own.options.add_demands and self.role == "customers"
        if not ids:
            raise Question(f"{own.grid.name} needs a header row with data below it.")
        first = {label: row for row, label in reversed(ids.items()) if label and self._adds}
        self.rows = [row for row, label in ids.items() if first.get(label, row) == row]
        self.ids = [ids[row] for row in self.rows]
        position = {label: k for k, label in enumerate(self.ids)}
        self._later = [(row, position[x]) for row, x in ids.items() if first.get(x, row) != row]
        # Numbers may be the other side's ids by chance. Names are the same places.
        named = not all(map(str.isdecimal, self.ids))
        others = (table for table in spare if named or not title_says(table, OTHER[self.role]))
        self.spare = [RoleTable(table, self.role, own.options) for table in others]

    @property
    def is_located(self) -> bool:
        return self.holds("lat") or self.holds("x")

    def holds(self, field: str) -> bool:
        return any(holder.levels(field) for holder in (self.own, *self.joinable))

    @property
    def holders(self) -> list[RoleTable]:
        return list(dict.fromkeys([self.own, *(column.holder for column in self.columns)]))

    def column(self, field: str) -> Column | None:
        return next((column for column in self.columns if column.field == field), None)

    def use(self, column: Column | None) -> None:
        if column:
            is_new = column.holder not in self.holders
            self.columns += [*self._id_column(column.holder), column] if is_new else [column]

    def _id_column(self, holder: RoleTable) -> list[Column]:
        key = self.key if holder is self.own else self.joinable[holder][1]
        return [] if key is None else [Column("id", holder, [key])]

    @cached_property
    def joinable(self) -> dict[RoleTable, tuple[float, int | None]]:
        """Other tables about the same places: how well the ids fit, and their column."""
        ids, found = frozenset(map(loose, self.ids)), dict[RoleTable, tuple[float, int | None]]()
        held = [field for field in QUANTITIES[self.role] if self.own.strength(field) > HINT]
        for other in self.spare:
            table = other.table
            if any(other.strength(field) == USUAL for field in held) or not table.body:
                continue  # another version of the same table
            keys = [k for k in other.keys if 2 * len(table.labels(k)) > len(table.body)]
            keys = other.keys if self.role == "customers" and other.strength("demand") else keys
            fits = {k: overlap(ids, table.labels(k)) for k in keys}
            if self.key is not None and any(fits.values()):
                found[other] = max(fits.values()), max(fits, key=fits.__getitem__)
            elif len(table.columns) == 1 and len(table.body) == len(self.rows):
                found[other] = 0.0, None  # a bare list, in the same order
        return found

    def find(self, field: str) -> Column | None:
        """In its own table or a joinable one, and not among the columns in use."""
        used = {t: taken(self.columns + self._id_column(t), t) for t in (self.own, *self.joinable)}
        holder = self._holder(field, used)
        return holder.find(field, used[holder])

    def _holder(self, field: str, used: dict[RoleTable, set[int]]) -> RoleTable:
        if titled := [t for t in self.joinable if title_is(t.table, field) and t.chosen.get(field)]:
            return titled[0]
        # A capacity is not required, so a mere hint in another table must not bring one in.
        least = USUAL if field == "capacity" else WEAK
        least = CHOSEN if self.own.levels(field, used[self.own]) else least
        scores = {
            t: (t.strength(field, used[t]), fit, title_says(t.table, self.role))
            for t, (fit, _) in self.joinable.items()
        }
        best = [t for t in scores if scores[t] == max(scores.values()) and scores[t][0] >= least]
        if not best or self.own.chosen.get(field) or self.own.declined(field):
            return self.own
        if len(best) > 1:
            files = {t.table.short_address: t.table.name(k) for t in best for k in t.levels(field)}
            text = f"{listing(files)} each hold a {field} for the {self.noun}s."
            choices = [f"{file}#{name}" for file, name in files.items()]
            raise Question(text, choose_column(f"{self.role}.{field}", choices))
        return best[0]

    def named_column(self, field: str, name: str) -> Column:
        """For an option of its own, which may name a column that has another use too."""
        for holder in (self.own, *self.joinable):
            if len(indices := holder.table.locate(name)) == 1:
                return Column(field, holder, indices)
        table, several = self.table, self.table.locate(name)
        others = several or table.other_columns([self.key])
        choices = [table.name(k) for k in others if table.is_numeric(k) or field != "priority"]
        blank = one_of(f"{field}_column", choices or [name])
        text = f"{table.grid.name} has {'several columns' if several else 'no column'} {name!r}."
        raise Question(text, Cure("Choose with", **{field: blank}), edit=not choices)

    def name_column(self) -> Column | None:
        """What to show in place of ids that are mere numbers."""
        table, numbered = self.table, all(x.replace(".", "").isdigit() for x in self.ids)
        if "name" in self.own.asked:
            return self.own.find("name", ())
        free = table.other_columns(taken(self.columns, self.own))
        texts = [k for k in free if not table.is_numeric(k) and as_name(table.heading(k))]
        varied = [k for k in texts if 2 * len(table.labels(k)) > len(self.ids)]
        best = sorted(varied, key=lambda k: -as_name(table.heading(k)))[:1]
        return Column("name", self.own, best) if best and (numbered or self.key is None) else None

    def roster(self) -> Roster:
        key, name, group = map(self.column, ("id", "name", "fail_together"))
        texts = self.cells(name).texts if name else []
        counts = Counter(texts)  # a name that is blank or shared needs its id
        names = (x if x and counts[x] == 1 else f"{x} {k}".strip() for x, k in zip(texts, self.ids))
        origin = key.origin if key and key.holder is self.own else f"{self.table.label}: its rows"
        groups = tuple(self.cells(group).texts) if group else None
        return Roster(tuple(self.ids), origin, tuple(names) or None, groups)

    def cells(self, column: Column) -> Cells:
        field, holder, indices = column
        rows, later = (self.rows, self._later) if holder is self.own else self._joined(column)
        grid, owned = holder.grid, [(row, k) for k, row in enumerate(rows)]
        for row, k in () if field in ("demand", "name") else later:
            if grid.cell(row, indices[0]) not in ("", grid.cell(rows[k], indices[0])):
                raise Question(
                    f"{grid.where(row, indices[0])}: {self.ids[k]!r} has another {field} in "
                    f"row {rows[k]}. Make them agree, or give each {self.noun} its own id."
                )
        owned += later if field == "demand" else []
        return Cells(grid, *zip(*((row, index, k) for index in indices for row, k in owned)))

    def _joined(self, column: Column) -> tuple[list[int], Rows]:
        """Each place's row in another table, and any further rows."""
        table, key = column.holder.table, self.joinable[column.holder][1]
        if key is None:
            return table.body, []
        exact, lenient = IdIndex(self.ids, self.options.loose_ids), IdIndex(self.ids, True)
        rows, later = [0] * len(self.ids), Rows()
        labels = dict(zip(table.body, table.cells(key)))
        for row, label in labels.items():
            if (k := exact.find(label)) is not None:
                later += [(row, k)] if rows[k] else []
                rows[k] = rows[k] or row
        if later and not self._adds:
            row, k = later[0]
            text = f"{table.grid.where(row, key)}: {labels[row]!r} is also in row {rows[k]}."
            may_add = self.role == "customers"
            question = repeated(text, column.holder, [key], set(column.indices), may_add)
            raise question or Question(f"{text} Keep one.")
        for row, label in labels.items():
            if (k := lenient.find(label)) is not None and not rows[k]:
                raise self.misspelt(table.grid.where(row, key), label, k, "row")
        return rows, later

    def misspelt(self, place: str, label: str, meant: int, lacks: str) -> Question:
        text = f"{label!r} is no known {self.noun}, and {self.ids[meant]!r} has no {lacks}."
        cure = Cure("Correct it, or let accents, spaces and zeros differ with", loose_ids=True)
        return Question(f"{place}: {text}", cure)
