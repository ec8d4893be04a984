"""A sheet taken as one of the three tables: which of its columns holds which field."""

from collections.abc import Iterable
from functools import cached_property

from rbo_flp.problem.checks import listing
from rbo_flp.read import names, units
from rbo_flp.read.advice import Problem, choice
from rbo_flp.read.names import CHOSEN, HINT, USUAL
from rbo_flp.read.request import VALUES, Request
from rbo_flp.read.sheets import Sheet

NONE = "none"  # as a field's column: use none
_COUNTERS = "rank index priority row"
_NUMBERS = (*VALUES, *names.COORDINATES)


def locate(sheet: Sheet, name: str) -> list[int]:
    """The columns that an option means: by name, or else by position from 1."""
    for title in filter(None, (sheet.address, sheet.short_address, *sheet.titles)):
        name = name.removeprefix(f"{title}#")
    for spelling in (str, str.casefold, lambda text: " ".join(text.split()), names.words):
        wanted = spelling(name)
        if found := [k for k in sheet.columns if wanted and spelling(sheet.heading(k)) == wanted]:
            return found
    return [int(name) - 1] if name.isdecimal() and int(name) - 1 in sheet.columns else []


def addends(sheet: Sheet, name: str) -> list[int]:
    """The columns of a sum, such as `Rent+Wages`."""
    found = [locate(sheet, part.strip()) for part in name.split("+")]
    is_sum = len(found) > 1 and all(len(some) == 1 for some in found) and not locate(sheet, name)
    return [column for [column] in found] if is_sum else []


class Table:
    def __init__(self, sheet: Sheet, role: str, request: Request) -> None:
        self.sheet, self.grid, self.role = sheet, sheet.grid, role
        self.asked = request.chosen(role)
        self.chosen = {field: locate(sheet, name) for field, (name, _) in self.asked.items()}
        sums = {f: addends(sheet, name) for f, (name, _) in self.asked.items() if f in VALUES}
        self.sums = {field: columns for field, columns in sums.items() if columns}
        self.chosen |= {field: columns[:1] for field, columns in self.sums.items()}
        self.used: dict[str, int] = {}
        self.used_elsewhere: set[int] = set()  # by another table on the same sheet
        self._levels: dict[str, dict[int, int]] = {}

    def declined(self, field: str) -> bool:
        return self.asked.get(field, [""])[0] == NONE and not self.chosen[field]

    def by_position(self, field: str) -> bool:
        return field in self.asked and self.asked[field][0].isdecimal()

    def levels(self, field: str) -> dict[int, int]:
        """The columns that may hold `field`, and how strongly each points to it."""
        if field not in self._levels:
            reserved = {k for columns in self.chosen.values() for k in columns}
            reserved = set() if self._is_all_about(field) else reserved
            free = [] if self.declined(field) else self.sheet.columns
            guessed = {k: self._level(field, k) for k in free if k not in reserved}
            chosen = dict.fromkeys(self.chosen.get(field, ()), CHOSEN)
            self._levels[field] = chosen or {k: level for k, level in guessed.items() if level}
        return {k: level for k, level in self._levels[field].items() if k not in self.taken(field)}

    def taken(self, field: str = "") -> set[int]:
        sharing = ("lat", "lon") if field in ("lat", "lon") else ()
        return {
            k
            for other, first in self.used.items()
            for k in self.sums.get(other, [first])
            if other != field and not (other in sharing and self.sheet.holds_points(k))
        }

    def _level(self, field: str, column: int) -> int:
        sheet, heading = self.sheet, self.sheet.heading(column)
        level = names.match(field, heading)
        if sheet.holds_points(column):
            return names.WEAK * (field in ("lat", "lon"))
        if field in VALUES:
            if self._is_all_about(field):
                return USUAL * (column in self._plain_numbers)
            level *= level == max(names.match(other, heading) for other in _NUMBERS)
        is_number = field not in ("id", "facility", "customer")
        return 0 if is_number and 0 < level < USUAL and not sheet.is_numeric(column) else level

    def _is_all_about(self, field: str) -> bool:
        """capacity.csv, with the columns site and value, or site, Low and High."""
        return field in VALUES and self.sheet.title_is(field) and bool(self._plain_numbers)

    @cached_property
    def _plain_numbers(self) -> list[int]:
        """Its numeric columns beside the ids, unless a heading says what one of them is."""
        sheet = self.sheet
        numeric = [k for k in sheet.columns[:30] if sheet.is_numeric(k)]
        if any(names.match(field, sheet.heading(k)) for k in numeric for field in _NUMBERS):
            return []
        beside = sheet.columns[1:] or sheet.columns
        plain = [k for k in numeric if k in beside and not names.match("id", sheet.heading(k))]
        return plain if len(plain) == len(beside) else []

    def caption(self, field: str) -> str:
        """A field's heading, or else the corner or the title that says "in thousands"."""
        sheet, column = self.sheet, self.used[field]
        texts = [sheet.heading(column)]
        if self._is_all_about(field):
            texts += [sheet.heading(sheet.columns[0]), sheet.titles[0]]
        return next(filter(units.multiple, texts), texts[0])

    def strength(self, field: str) -> int:
        """As evidence of what the table is. A position fits any table, so it is none."""
        return 0 if self.by_position(field) else max(self.levels(field).values(), default=0)

    def find(self, field: str) -> int | None:
        levels = self.levels(field)
        best = [k for k, level in levels.items() if level == max(levels.values())]
        best = [k for k in best if self.sheet.is_numeric(k)] or best
        if len(best) > 1:
            raise self.which(field, best)
        if best:
            self.used[field] = best[0]
        return self.used.get(field)

    def which(self, field: str, rivals: list[int]) -> Problem:
        key = field if field in (*VALUES, "cost", "distance") else f"{self.role}.{field}"
        # Each parameter's file may have the same headings.
        file = f"{self.sheet.short_address}#" * self._is_all_about(field)
        key = self.asked[field][1] if field in self.asked and "." not in key else key
        name = f"{self.role}_{field}" if "." in key else f"{field}_column"
        asking, blank = choice("--column", name, [file + self.name(k) for k in rivals])
        return Problem(
            f"{self.where(rivals[0])}: the columns {self.listed(rivals)} could each be {field}. "
            + asking,
            columns={key: blank},
        )

    @cached_property
    def keys(self) -> list[int]:
        """The columns that could hold the ids, the likeliest first."""
        if self.chosen.get("id") or self.declined("id"):
            return self.chosen["id"]
        fields = [field for field in names.FIELDS_OF[self.role] if field != "id"]
        claimed = {k: level for f in fields for k, level in self.levels(f).items() if level > HINT}
        free = [k for k in self.sheet.label_columns if k not in claimed]
        return sorted(free, key=self.as_key, reverse=True)

    def as_key(self, column: int) -> tuple[bool, int, bool]:
        level = self.levels("id").get(column, 0)
        cells = list(filter(None, self.sheet.cells(column)))
        return (
            bool(level) and len(set(cells)) == len(cells),
            level,
            not self.sheet.is_numeric(column),
        )

    @cached_property
    def own_key(self) -> int | None:
        """The id column, going by this table alone."""
        sheet = self.sheet
        if sheet.key in self.keys:
            return sheet.key
        if named := [k for k in self.keys if k in self.levels("id")]:
            return max(named, key=lambda k: self.as_key(k)[:2] + (-k,))
        quantities = {k for field in VALUES for k in self.levels(field)}
        first = sheet.columns[0]
        if sheet.body and len(sheet.labels(first)) < 2:  # a margin, or a column of remarks
            first = sheet.grid.filled(sheet.body[0])[0]
        varied = 2 * len(sheet.labels(first)) > len(sheet.body)
        return first if varied and first in self.keys and first not in quantities else None

    def passes_for_key(self, column: int) -> bool:
        """Whether a person might take a column for the ids, if the costs repeated it."""

        def is_evident(k: int | None) -> bool:
            return k is not None and (k in self.levels("id") or not self.sheet.is_numeric(k))

        if column == self.own_key or is_evident(column):
            return True
        return not is_evident(self.own_key) and not self.is_counter(column)

    def is_counter(self, column: int | None) -> bool:
        heading = "" if column is None else self.sheet.heading(column)
        return not heading or names.mentions(heading, _COUNTERS)

    def unused(self) -> list[int]:
        taken, sheet = self.taken() | self.used_elsewhere, self.sheet
        return [
            k for k in sheet.columns if k not in taken and (sheet.heading(k) or not sheet.header)
        ]

    def name(self, column: int) -> str:
        """How an option can name a column."""
        heading = " ".join(self.sheet.heading(column).split())
        usable = heading.isprintable() and locate(self.sheet, heading) == [column]
        return heading if usable else str(column + 1)

    def listed(self, columns: Iterable[int]) -> str:
        return listing((self.sheet.heading(k) or f"column {k + 1}" for k in columns), 12)

    def where(self, column: int) -> str:
        return self.grid.where(self.sheet.header_row or self.sheet.top[0], column)

    def check_width(self) -> None:
        """An unquoted `1,200` splits in two and pushes the rest of its row to the right."""
        grid, body = self.grid, self.sheet.body
        if not body:
            raise Problem(f"{grid.name} needs a header row with data below it.")
        first = self.sheet.header_row or min(body, key=lambda row: len(grid.rows[row]))
        last = grid.filled(first)[-1] if self.sheet.header else len(grid.rows[first]) - 1
        shortest = max(len(grid.rows[first]), min(len(grid.rows[row]) for row in body))
        last_is_ignored = last not in self.taken()
        for row in body if grid.separator else ():
            cells = grid.rows[row]
            if any(cells[last + 1 :]) or (
                len(cells) > shortest and last_is_ignored and cells[last]
            ):
                raise Problem(
                    f"{grid.where(row, grid.filled(row)[-1])}: this row has more cells than the "
                    f"header. Name every column, and quote any value that holds {grid.separator!r}."
                )

    def note(self, kind: str = "") -> str:
        def described(field: str) -> str:
            columns = self.sums.get(field, [self.used[field]])
            heading = " + ".join(self.sheet.heading(k) or f"column {k + 1}" for k in columns)
            return field if heading == field else f"{field} = {heading}"

        used = ", ".join(map(described, sorted(self.used, key=self.used.__getitem__)))
        ignored = f"; not used: {self.listed(self.unused())}" * bool(self.unused())
        return f"{self.role}{kind} from {self.sheet.label}: {used or 'its rows'}{ignored}."
