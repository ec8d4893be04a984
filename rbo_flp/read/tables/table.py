"""A grid as a table: its titles, header and body, and its kinds of column."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, pairwise
from pathlib import Path
from typing import Protocol

from rbo_flp.problem.checks import listing
from rbo_flp.read.grids.cells import Grid
from rbo_flp.read.grids.numbers import BLANKS, POINT, is_value, readings
from rbo_flp.read.messages import Question
from rbo_flp.read.tables.spelling import loose, words

TITLE_ROWS = 40  # how far down a header is looked for
SAMPLE = 200  # the cells that decide a column's kind


class Vocabulary(Protocol):
    """All that finding a header needs to know about words."""

    def is_heading(self, text: str) -> bool: ...
    def is_quantity(self, text: str) -> bool: ...
    def is_id(self, text: str) -> bool: ...


@dataclass(frozen=True, eq=False)
class Table:
    grid: Grid
    vocabulary: Vocabulary
    address: str = ""  # how an option names it
    titles: tuple[str, ...] = ()
    named: frozenset[str] = frozenset()  # columns that the user named, which mark the header
    skipped: Mapping[int, list[str]] = field(default_factory=dict)
    kept: Mapping[str, list[str]] = field(default_factory=dict)  # the values that chose its rows
    key: int | None = None  # of sites or customers that were drawn from a table of pairs
    is_divided: bool = False  # it is such a table of pairs
    _labels: dict[int, frozenset[str]] = field(default_factory=dict, init=False)
    _numeric: dict[int, bool] = field(default_factory=dict, init=False)

    def without(self, rows: Container[int]) -> "Table":
        kept = {row: cells for row, cells in self.grid.rows.items() if row not in rows}
        return replace(self, grid=replace(self.grid, rows=kept))

    def where(self, conditions: Mapping[str, list[str]]) -> "Table":
        """The rows that meet the conditions. One that no row meets does not apply."""
        others, kept = set[int](), {}
        for name, values in conditions.items():
            wanted = {value.casefold() for value in values}
            for column in self.locate(name)[:1]:
                cells = zip(self.body, self.cells(column))
                rows = {row for row, cell in cells if cell.casefold() not in wanted}
                if len(rows) < len(self.body):
                    others, kept[name] = others | rows, values
        return replace(self.without(others), kept=kept) if kept else self

    @cached_property
    def top(self) -> list[int]:
        return list(islice(self.grid.rows, TITLE_ROWS))

    @cached_property
    def _first(self) -> int:
        return next((row for row in self.top if not self._is_title(row)), self.top[0])

    @cached_property
    def header_row(self) -> int:
        """0 if there is none."""
        best = max(self.top[self.top.index(self._first) :], key=self._as_header)
        return best if any(self._as_header(best)) else 0

    @property
    def header(self) -> list[str]:
        return self.grid.rows.get(self.header_row, [])

    @property
    def preamble(self) -> list[str]:
        above = (row for row in self.top if row < (self.header_row or self._first))
        return [cell for row in above for cell in self.grid.rows[row] if cell]

    @cached_property
    def _below(self) -> list[int]:
        return [row for row in self.grid.rows if row > self.header_row and row >= self._first]

    @cached_property
    def _units_row(self) -> int:
        """One that goes on with the header, as in `, k€, t`; or 0."""
        if not self.header or len(self._below) < 2:
            return 0
        grid, row = self.grid, self._below[0]
        under = all(grid.cell(self.header_row, k) for k in grid.filled(row))
        has_no_id = grid.cell(row, grid.filled(self.header_row)[0])[:1] in "#(["
        return row if under and has_no_id and not any(map(is_value, grid.rows[row])) else 0

    @cached_property
    def side_headings(self) -> set[int]:
        """A matrix may carry the demands as its last row."""
        ends = {*self._below[:6], *self._below[-5:]}
        firsts = {row: next(filter(None, self.grid.rows[row])) for row in ends}
        is_quantity = self.vocabulary.is_quantity
        return {row for row, cell in firsts.items() if is_quantity(cell) and self._is_margin(row)}

    @cached_property
    def body(self) -> list[int]:
        others = {self._units_row, *self.side_headings}
        return [row for row in self._below if row not in others]

    @cached_property
    def columns(self) -> list[int]:
        rows = (self.header_row or self._first, *self.body[:SAMPLE])
        return sorted({k for row in rows for k in self.grid.filled(row)})

    def _is_margin(self, row: int) -> bool:
        """Whether a row has figures for a matrix's labels. If not, "Demanda" is just an id."""
        cells = self.grid.rows[row][:100]
        headings = [self.grid.cell(self.header_row, k) for k, c in enumerate(cells) if readings(c)]
        labels = [text for text in headings if not self.vocabulary.is_heading(text)]
        has_figures = any(map(self.vocabulary.is_quantity, headings))
        return len(labels) > 1 if has_figures else bool(headings)

    def _is_title(self, row: int) -> bool:
        first, *others = self.grid.filled(row)
        return not others and first + 1 < self._width and not readings(self.grid.cell(row, first))

    @cached_property
    def _width(self) -> int:
        """Of most rows."""
        return sorted(self.grid.filled(row)[-1] + 1 for row in self.top)[len(self.top) // 2]

    def _as_header(self, row: int) -> tuple[int, int]:
        cells = [cell for cell in self.grid.rows[row][:100] if cell]
        if self._is_title(row):
            return 0, 0
        numbers = [cell for cell in cells if readings(cell)]
        years = [int(cell) for cell in numbers if len(cell) == 4 and cell.isdecimal()]
        in_years = len(numbers) == len(years) and all(b == a + 1 for a, b in pairwise(years))
        all_words = not numbers or (in_years and len(years) > 1)
        known = sum(self._is_heading(cell, all_words) for cell in cells)
        if known == 1 and not all_words:  # "id, 1, 2" at the top, but no site called Depot
            return 0, int(row == self._first)
        return known, len(cells) * all_words

    def _is_heading(self, cell: str, among_words: bool) -> bool:
        if cell.casefold() in self.named or self.vocabulary.is_quantity(cell):
            return True
        # Beside numbers, "Depot 1" and "K" are sites.
        plausible = among_words or (len(cell) > 2 or cell.lower() == "id") and cell.isalpha()
        return plausible and self.vocabulary.is_heading(cell)

    def heading(self, column: int) -> str:
        name, unit = (self.grid.cell(row, column) for row in (self.header_row, self._units_row))
        return f"{name} ({unit.strip('()[]')})" if unit else name

    def cells(self, column: int) -> list[str]:
        return [self.grid.cell(row, column) for row in self.body]

    def is_numeric(self, column: int) -> bool:
        if column not in self._numeric:
            cells = (self.grid.cell(row, column) for row in self.body)
            sample = list(islice((c for c in cells if c.casefold() not in BLANKS), SAMPLE))
            self._numeric[column] = 2 * sum(map(is_value, sample)) >= len(sample)
        return self._numeric[column]

    def holds_points(self, column: int) -> bool:
        """Whether its cells have both coordinates."""
        return bool(self.body and POINT.fullmatch(self.grid.cell(self.body[0], column)))

    def labels(self, column: int) -> frozenset[str]:
        """A column as evidence: its distinct cells, however they are spelled."""
        if column not in self._labels:
            self._labels[column] = frozenset(map(loose, set(self.cells(column)) - {""}))
        return self._labels[column]

    @cached_property
    def label_columns(self) -> list[int]:
        """Those that could hold ids. In a wide matrix, they are at the edges."""
        named = (k for k in self.columns if self.vocabulary.is_id(self.heading(k)))
        return sorted({*self.columns[:30], *self.columns[-3:], *named})

    def other_columns(self, taken: Container[int | None]) -> list[int]:
        return [k for k in self.columns if k not in taken and (self.heading(k) or not self.header)]

    def locate(self, name: str) -> list[int]:
        """The columns that an option means: by name, or else by position from 1."""
        for title in filter(None, (self.address, self.short_address, *self.titles)):
            name = name.removeprefix(f"{title}#")
        for spelling in (str, str.casefold, lambda text: " ".join(text.split()), words):
            wanted = spelling(name)
            if found := [k for k in self.columns if wanted and spelling(self.heading(k)) == wanted]:
                return found
        return [int(name) - 1] if name.isdecimal() and int(name) - 1 in self.columns else []

    def addends(self, name: str) -> list[int]:
        """The columns of a sum, such as `Rent+Wages`."""
        found = [self.locate(part.strip()) for part in name.split("+")]
        is_sum = len(found) > 1 and all(len(some) == 1 for some in found) and not self.locate(name)
        return [column for [column] in found] if is_sum else []

    def name(self, column: int) -> str:
        """How an option can name a column."""
        heading = " ".join(self.heading(column).split())
        usable = heading.isprintable() and self.locate(heading) == [column]
        return heading if usable else str(column + 1)

    def listed(self, columns: Iterable[int]) -> str:
        return listing((self.heading(k) or f"column {k + 1}" for k in columns), 12)

    def head(self, column: int) -> str:
        """Where a column begins."""
        return self.grid.where(self.header_row or self.top[0], column)

    @property
    def label(self) -> str:
        """Its name without the folder, which is nobody else's business in a report."""
        file, comma, sheet = self.grid.name.partition(", sheet ")
        return Path(file).name + comma + sheet

    @property
    def short_address(self) -> str:
        return Path(self.address).name

    def check_width(self, taken: Container[int]) -> None:
        """An unquoted `1,200` splits in two and pushes the rest of its row to the right."""
        grid, body = self.grid, self.body
        if not body:
            raise Question(f"{grid.name} needs a header row with data below it.")
        first = self.header_row or min(body, key=lambda row: len(grid.rows[row]))
        last = grid.filled(first)[-1] if self.header else len(grid.rows[first]) - 1
        shortest = max(len(grid.rows[first]), min(len(grid.rows[row]) for row in body))
        for row in body if grid.separator else ():
            cells = grid.rows[row]
            pushed = len(cells) > shortest and last not in taken and cells[last]
            if pushed or any(cells[last + 1 :]):
                raise Question(
                    f"{grid.where(row, grid.filled(row)[-1])}: this row has more cells than the "
                    f"header. Name every column, and quote any value that holds {grid.separator!r}."
                )
