"""A grid of text cells that knows their addresses, whatever it was read from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from rbo_flp.problem.errors import InputError

ABSENT_ROW, ABSENT_COLUMN = 0, -1
ZERO_ROW = -1  # in Cells: a 0 that goes without saying
NO_STORED_RESULT = "which has no stored result. Open the workbook in a spreadsheet and save it."


class Typed(str):
    """A cell that its source stored as a number: the text is its label, `value` its value."""

    __slots__ = ("value",)
    value: float


class Unsaved(str):
    """A formula whose result the workbook does not hold."""


def address(row: int, column: int) -> str:
    letters, column = "", column + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row}"


@dataclass
class Grid:
    name: str
    rows: dict[int, list[str]]  # by row number; empty rows are left out
    separator: str = ""  # empty for sheets and DataFrames, whose cells cannot shift
    code_page: str = ""  # if it had to be guessed
    numbered: tuple[bool, bool] = (False, False)  # a DataFrame's axes that are just 0, 1, 2, …

    def cell(self, row: int, column: int) -> str:
        cells = self.rows.get(row, ())
        return cells[column] if 0 <= column < len(cells) else ""

    def filled(self, row: int) -> list[int]:
        return [column for column, cell in enumerate(self.rows[row]) if cell]

    def where(self, row: int, column: int) -> str:
        return f"{self.name}, cell {address(row, column)}"

    def value(self, row: int, column: int) -> str:
        """A cell that is about to be used."""
        cell = self.cell(row, column)
        if isinstance(cell, Unsaved):
            raise InputError(f"{self.where(row, column)} is the formula {cell}, {NO_STORED_RESULT}")
        return cell


class Transposed(Grid):
    """A grid whose headings run down the side. Addresses remain those of the original."""

    def __init__(self, grid: Grid) -> None:
        rows: dict[int, list[str]] = {}
        for k, cells in enumerate(grid.rows.values()):
            for column, cell in enumerate(cells):
                if cell:
                    row = rows.setdefault(column + 1, [])
                    row += [""] * (k - len(row)) + [cell]
        super().__init__(grid.name, dict(sorted(rows.items())), code_page=grid.code_page)
        self._original, self._row_numbers = grid, list(grid.rows)

    def where(self, row: int, column: int) -> str:
        return self._original.where(self._row_numbers[column], row - 1)


@dataclass(frozen=True, eq=False)
class Cells:
    """The cells that hold one field. Row 0 stands for a value that the grid has no place for."""

    grid: Grid
    rows: Sequence[int]
    columns: Sequence[int]
    owners: Sequence[int] = ()  # whose each cell is, as several may add up

    @cached_property
    def texts(self) -> list[str]:
        cell = self.grid.cell
        return ["0" if r == ZERO_ROW else cell(r, k) for r, k in zip(self.rows, self.columns)]

    def where(self, k: int) -> str:
        absent = self.rows[k] <= 0 or self.columns[k] < 0
        return self.grid.name if absent else self.grid.where(self.rows[k], self.columns[k])
