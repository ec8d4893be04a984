"""What a grid shows before it is known which table it is: its header, and its kinds of column."""

from collections.abc import Collection
from functools import cached_property
from itertools import islice, pairwise
from pathlib import Path

from rbo_flp.read import names
from rbo_flp.read.grids import Grid
from rbo_flp.read.numbers import BLANKS, is_point, is_value, readings

TITLE_ROWS = 40  # how far down a header is looked for
SAMPLE = 200  # the cells that decide a column's kind


class Sheet:
    def __init__(
        self, grid: Grid, address: str, titles: tuple[str, ...], headings: Collection[str] = ()
    ) -> None:
        """`headings` are the columns that the user named, which help to find the header."""
        self.grid, self.address, self.titles = grid, address, titles
        self.skipped: dict[int, list[str]] = {}
        self.kept: dict[str, list[str]] = {}  # the values that its rows were chosen by
        self.key: int | None = None  # of sites or customers that were drawn from a table of pairs
        self.is_divided = False  # it is such a table of pairs
        self._labels: dict[int, frozenset[str]] = {}
        self._numeric: dict[int, bool] = {}
        self._headings = {name.casefold() for name in headings if len(name) > 2 or name.isalpha()}

        self.top = list(islice(grid.rows, TITLE_ROWS))
        self._first = next((row for row in self.top if not self._is_title(row)), self.top[0])
        best = max(self.top[self.top.index(self._first) :], key=self._as_header)
        self.header_row = best if any(self._as_header(best)) else 0  # 0: there is none
        self.header = grid.rows.get(self.header_row, [])
        start = self.header_row + 1 if self.header_row else self._first
        below = [row for row in grid.rows if row >= start]
        self._units_row = below.pop(0) if self.header and self._holds_units(below) else 0
        self.preamble = " ".join(
            cell for row in self.top if row < (self.header_row or start) for cell in grid.rows[row]
        )
        # A matrix may carry the demands as its last row.
        firsts = {row: next(filter(None, grid.rows[row])) for row in below[:5] + below[-5:]}
        self.side_headings = {
            row for row, cell in firsts.items() if names.is_quantity(cell) and self._is_margin(row)
        }
        self.body = [row for row in below if row not in self.side_headings]
        filled = {k for row in (best, *self.body[:SAMPLE]) for k in grid.filled(row)}
        self.columns = sorted(filled)

    def _is_margin(self, row: int) -> bool:
        """Whether a row has figures for a matrix's labels. If not, "Demanda" is just an id."""
        cells = self.grid.rows[row][:100]
        headings = [self.grid.cell(self.header_row, k) for k, c in enumerate(cells) if readings(c)]
        labels = [h for h in headings if not any(names.match(f, h) for f in names.FIELDS)]
        return len(labels) > 1 if any(map(names.is_quantity, headings)) else bool(headings)

    def _holds_units(self, rows: list[int]) -> bool:
        """Whether the first of these rows goes on with the header, as in `, k€, t`."""
        if len(rows) < 2 or any(map(is_value, self.grid.rows[rows[0]])):
            return False
        edge = self.grid.filled(self.header_row)[0]
        under = all(self.grid.cell(self.header_row, k) for k in self.grid.filled(rows[0]))
        return under and self.grid.cell(rows[0], edge)[:1] in "#(["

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
        if cell.casefold() in self._headings or names.is_quantity(cell):
            return True
        # Beside numbers, "Depot 1" and "K" are sites.
        plausible = among_words or (len(cell) > 2 or cell.lower() == "id") and cell.isalpha()
        return plausible and any(names.match(field, cell) for field in names.FIELDS)

    def heading(self, column: int) -> str:
        name, unit = (self.grid.cell(row, column) for row in (self.header_row, self._units_row))
        return f"{name} ({unit.strip('()[]')})" if unit else name

    def title_says(self, role: str) -> int:
        """How strongly its name points to a table. Its workbook's name is a hint at most."""
        scores = [names.table_match(role, title) for title in self.titles]
        return max(scores[:1] + [min(score, names.HINT) for score in scores[1:]], default=0)

    def title_is(self, field: str) -> bool:
        """Whether the whole sheet is about one field, as capacity.csv is."""
        return bool(self.titles) and names.match(field, self.titles[0]) == names.USUAL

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
        return bool(self.body) and is_point(self.grid.cell(self.body[0], column))

    def labels(self, column: int) -> frozenset[str]:
        """A column as evidence: its distinct cells, however they are spelled."""
        if column not in self._labels:
            self._labels[column] = frozenset(map(names.loose, set(self.cells(column)) - {""}))
        return self._labels[column]

    @cached_property
    def label_columns(self) -> list[int]:
        """Those that could hold ids. In a wide matrix, they are at the edges."""
        edges = {*self.columns[:30], *self.columns[-3:]}
        named = {k for k in self.columns if names.match("id", self.heading(k))}
        return sorted(edges | named)

    @property
    def label(self) -> str:
        """Its name without the folder, which is nobody else's business in a report."""
        file, comma, sheet = self.grid.name.partition(", sheet ")
        return Path(file).name + comma + sheet

    @property
    def short_address(self) -> str:
        return Path(self.address).name
