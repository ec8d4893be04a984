"""CSV text, workbooks and DataFrames, each turned into grids."""

import csv
import io
import math
import re
import warnings
import zipfile
from collections import Counter
from numbers import Real
from pathlib import Path
from typing import Any

from rbo_flp.problem.errors import InputError
from rbo_flp.problem.labels import counts_rows
from rbo_flp.read.grids import text
from rbo_flp.read.grids.cells import Grid, Typed, Unsaved

SEPARATORS = ("\t", ";", "|", ",")  # a comma may be a decimal mark, so it loses ties


def from_text(name: str, content: str, code_page: str) -> Grid:
    declared = re.match(r'"?sep=(.)"?[\r\n]', content, re.IGNORECASE)
    separator = declared[1] if declared else max(SEPARATORS, key=lambda s: _fit(content, s))
    if not _fit(content, separator) and _fit(content, " ") > content[:20_000].count("\n") * 0.8:
        separator = " "
    rows, reader = [], _reader(content, separator)
    try:
        for row in reader:
            if any(cell.count("\n") and cell.count(separator) > 3 for cell in row):
                raise csv.Error("a quoted cell holds whole rows")
            rows.append([text.tidy(cell) for cell in row])
    except csv.Error as error:
        raise InputError(
            f"{name}, row {len(rows) + 1}: {error}. Look for a quotation mark that is not closed."
        ) from None
    if declared:
        rows[0] = []
    return _grid(name, rows, separator, code_page)


def _reader(content: str, separator: str) -> Any:
    return csv.reader(io.StringIO(content, newline=""), delimiter=separator, skipinitialspace=True)


def _fit(content: str, separator: str) -> int:
    """How many of the first rows this separator splits into equally many cells."""
    lines = content[:1_000_000].splitlines()[:60]
    try:
        widths = Counter(len(row) for row in _reader("\n".join(lines), separator) if len(row) > 1)
    except csv.Error:
        return 0
    return max(widths.values(), default=0)


class Workbook:
    def __init__(self, path: Path) -> None:
        self.path, self._data = path, text.read_bytes(path)
        self._values, self._formulas = self._load(data_only=True), self._load(data_only=False)
        self.titles: list[str] = [sheet.title for sheet in self._values.worksheets]

    def _load(self, data_only: bool) -> Any:
        import openpyxl

        try:
            unpacked = sum(f.file_size for f in zipfile.ZipFile(io.BytesIO(self._data)).filelist)
            if unpacked > text.MAX_BYTES:
                raise ValueError(f"unpacked, it is past the size limit of {text.MAX_BYTES:,} bytes")
            with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
                return openpyxl.load_workbook(io.BytesIO(self._data), True, data_only=data_only)
        except Exception as error:  # a damaged file fails in many ways
            raise InputError(
                f"{self.path} cannot be read as a workbook ({error}). "
                "Save it as .xlsx, without a password."
            ) from None

    def grid(self, title: str) -> Grid:
        name = f"{self.path}, sheet {title.strip()!r}"
        sheets = self._values[title], self._formulas[title]
        for sheet in sheets:
            sheet.reset_dimensions()  # some programs record a wrong size
        try:
            pairs = zip(*(sheet.iter_rows() for sheet in sheets))
            with warnings.catch_warnings(action="ignore"):  # about features that are not read
                rows = [row if any(row := list(map(_sheet_cell, *pair))) else [] for pair in pairs]
        except Exception as error:
            raise InputError(f"{name} is damaged ({error}). Save the workbook again.") from None
        return _grid(name, rows)


def _sheet_cell(cell: Any, source: Any) -> str:
    if cell.value is None and source.data_type == "f" and cell.data_type == "n":
        formula = getattr(source.value, "text", source.value)  # an array formula is an object
        return Unsaved(formula if isinstance(formula, str) else "=…")
    if isinstance(cell.value, int) and re.fullmatch("00+", cell.number_format or ""):
        return _typed(cell.value, str(cell.value).zfill(len(cell.number_format)))  # a postcode
    return _cell(cell.value)


def from_frame(name: str, frame: Any) -> Grid:
    import pandas as pd

    is_frame = isinstance(frame, pd.DataFrame)
    try:
        frame = pd.DataFrame(frame)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a path or a DataFrame ({error}).") from None
    numbered = [counts_rows(axis) and not any(axis.names) for axis in frame.axes]
    if not numbered[0]:
        names = [level or "" for level in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    header = [""] * frame.shape[1] if all(numbered) else frame.columns
    body = frame.astype(object).where(frame.notna(), None).to_numpy()
    grid = _grid(f"the {name} DataFrame", [list(map(_cell, row)) for row in [header, *body]])
    grid.numbered = (is_frame and numbered[0], is_frame and numbered[1])
    return grid


def _cell(value: Any) -> str:
    if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
        return _typed(float(value), str(value).removesuffix(".0"))
    return "" if value is None else text.tidy(str(value))


def _typed(value: float, label: str) -> Typed:
    cell = Typed(label)
    cell.value = value
    return cell


def _grid(name: str, rows: list[list[str]], separator: str = "", code_page: str = "") -> Grid:
    filled = {number: row for number, row in enumerate(rows, 1) if any(row)}
    if not filled:
        raise InputError(f"{name} is empty.")
    return Grid(name, filled, separator, code_page)
