"""A table taken in one of the three roles: which of its columns holds which field."""

from collections.abc import Container, Iterable
from functools import cached_property
from typing import NamedTuple

from rbo_flp.read.guess.vocabulary import CHOSEN, HINT, USUAL, WEAK, match, mentions, title_is
from rbo_flp.read.messages import Question, choose_column
from rbo_flp.read.options import Options
from rbo_flp.read.plan import COORDINATES, DEGREES, FIELDS_OF, ROUTES, VALUES
from rbo_flp.read.tables.table import Table

NONE = "none"  # as a field's column: use none
_NUMBERS = (*VALUES, *COORDINATES)


class Column(NamedTuple):
    """Where a field was found. Several `indices` add up."""

    field: str
    holder: "RoleTable"
    indices: list[int]

    @property
    def heading(self) -> str:
        return " + ".join(self.holder.table.heading(k) or f"column {k + 1}" for k in self.indices)

    @property
    def origin(self) -> str:
        return f"{self.holder.table.label}: {self.heading}"


def taken(columns: Iterable[Column], holder: "RoleTable") -> set[int]:
    """Its columns that are in use, in this role or another."""
    place = holder.grid.name, type(holder.grid)
    here = (c for c in columns if (c.holder.grid.name, type(c.holder.grid)) == place)
    return {k for column in here for k in column.indices}


def source_line(holder: "RoleTable", used: list[Column]) -> str:
    own = sorted((c for c in used if c.holder is holder), key=lambda column: column.indices)
    fields = (c.field if c.heading == c.field else f"{c.field} = {c.heading}" for c in own)
    others = holder.table.listed(holder.table.other_columns(taken(used, holder)))
    role = "costs (long table)" if holder.role == "costs" else holder.role
    ignored = f"; not used: {others}" if others else ""
    return f"{role} from {holder.table.label}: {', '.join(fields) or 'its rows'}{ignored}."


class RoleTable:
    def __init__(self, table: Table, role: str, options: Options) -> None:
        self.table, self.grid, self.role, self.options = table, table.grid, role, options
        self.asked = options.chosen(role)
        names = {field: name for field, (name, _) in self.asked.items()}
        self._sums = {f: table.addends(name) for f, name in names.items() if f in VALUES}
        self.chosen = {f: table.locate(x) or self._sums.get(f, [])[:1] for f, x in names.items()}
        self._levels: dict[str, dict[int, int]] = {}

    def declined(self, field: str) -> bool:
        return self.asked.get(field, [""])[0] == NONE and not self.chosen[field]

    def levels(self, field: str, used: Container[int] = ()) -> dict[int, int]:
        """The columns that may hold `field`, and how strongly each points to it."""
        if field not in self._levels:
            reserved = set() if self.is_all_about(field) else set().union(*self.chosen.values())
            free = [] if self.declined(field) else self.table.columns
            guessed = {k: self._level(field, k) for k in free if k not in reserved}
            chosen = dict.fromkeys(self.chosen.get(field, ()), CHOSEN)
            self._levels[field] = chosen or {k: level for k, level in guessed.items() if level}
        levels = self._levels[field].items()
        return {k: level for k, level in levels if k not in used or self.table.holds_points(k)}

    def _level(self, field: str, column: int) -> int:
        table, heading = self.table, self.table.heading(column)
        level = match(field, heading)
        if table.holds_points(column):
            return WEAK * (field in DEGREES)
        if self.is_all_about(field):
            return USUAL * (column in self._plain_numbers)
        if field in VALUES and level < max(match(other, heading) for other in _NUMBERS):
            return 0
        is_number = field not in ("id", "facility", "customer")
        return 0 if is_number and 0 < level < USUAL and not table.is_numeric(column) else level

    def is_all_about(self, field: str) -> bool:
        """capacity.csv, with the columns site and value, or site, Low and High."""
        return field in VALUES and title_is(self.table, field) and bool(self._plain_numbers)

    @cached_property
    def _plain_numbers(self) -> list[int]:
        """Its numeric columns beside the ids, unless a heading says what one of them is."""
        table = self.table
        numeric = [k for k in table.columns[:30] if table.is_numeric(k)]
        if any(match(field, table.heading(k)) for k in numeric for field in _NUMBERS):
            return []
        beside = table.columns[1:] or table.columns
        plain = [k for k in numeric if k in beside and not match("id", table.heading(k))]
        return plain if len(plain) == len(beside) else []

    def strength(self, field: str, used: Container[int] = ()) -> int:
        """As evidence of what the table is. A position fits any table, so it is none."""
        by_position = field in self.asked and self.asked[field][0].isdecimal()
        return 0 if by_position else max(self.levels(field, used).values(), default=0)

    def find(self, field: str, used: Container[int]) -> Column | None:
        levels = self.levels(field, used)
        best = [k for k, level in levels.items() if level == max(levels.values())]
        best = [k for k in best if self.table.is_numeric(k)] or best
        if len(best) > 1:
            raise self.which(field, best)
        return Column(field, self, self._sums.get(field) or best) if best else None

    def which(self, field: str, rivals: list[int]) -> Question:
        table = self.table
        key = field if field in (*VALUES, *ROUTES) else f"{self.role}.{field}"
        key = self.asked[field][1] if field in self.asked and "." not in key else key
        # Each parameter's file may have the same headings.
        file = f"{table.short_address}#" if self.is_all_about(field) else ""
        blank = f"{self.role}_{field}" if "." in key else ""
        cure = choose_column(key, [file + table.name(k) for k in rivals], blank)
        text = f"the columns {table.listed(rivals)} could each be {field}."
        return Question(f"{table.head(rivals[0])}: {text}", cure)

    @cached_property
    def keys(self) -> list[int]:
        """The columns that could hold the ids, the likeliest first."""
        if self.chosen.get("id") or self.declined("id"):
            return self.chosen["id"]
        fields = [field for field in FIELDS_OF[self.role] if field not in ("id", "name")]
        claimed = {k for f in fields for k, level in self.levels(f).items() if level > HINT}
        free = [k for k in self.table.label_columns if k not in claimed]
        return sorted(free, key=self.as_key, reverse=True)

    def as_key(self, column: int) -> tuple[bool, int, bool]:
        """Whether it is headed as ids and unique, how it is headed, and whether it has words."""
        level = self.levels("id").get(column, 0)
        cells = list(filter(None, self.table.cells(column)))
        is_unique = len(set(cells)) == len(cells)
        return bool(level) and is_unique, level, not self.table.is_numeric(column)

    @cached_property
    def own_key(self) -> int | None:
        """The id column, going by this table alone."""
        table = self.table
        if table.key in self.keys:
            return table.key
        if named := [k for k in self.keys if k in self.levels("id")]:
            return max(named, key=lambda k: self.as_key(k)[:2] + (-k,))
        quantities = {k for field in VALUES for k in self.levels(field)}
        first = table.columns[0]
        if table.body and len(table.labels(first)) < 2:  # a margin, or a column of remarks
            first = table.grid.filled(table.body[0])[0]
        varied = 2 * len(table.labels(first)) > len(table.body)
        return first if varied and first in self.keys and first not in quantities else None

    def passes_for_key(self, column: int) -> bool:
        """Whether a person might take a column for the ids, if the costs repeated it."""

        def is_evident(k: int | None) -> bool:
            return k is not None and (k in self.levels("id") or not self.table.is_numeric(k))

        if column == self.own_key or is_evident(column):
            return True
        return not is_evident(self.own_key) and not self.is_counter(column)

    def is_counter(self, column: int | None) -> bool:
        heading = "" if column is None else self.table.heading(column)
        return not heading or mentions(heading, "rank index priority row")

    @property
    def default_ids(self) -> list[str]:
        return [f"{self.role[0].upper()}{k + 1}" for k in range(len(self.table.body))]
