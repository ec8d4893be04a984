"""All the tables on offer: in the files of a folder, the sheets of a workbook, and DataFrames."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from rbo_flp.output.instances import tables_in
from rbo_flp.problem.checks import listing
from rbo_flp.problem.errors import InputError
from rbo_flp.read.grids import formats
from rbo_flp.read.grids.files import Files, Sheet, existing, is_workbook
from rbo_flp.read.guess import vocabulary
from rbo_flp.read.guess.reshaping import shapes_of
from rbo_flp.read.guess.vocabulary import names_a_table, table_match
from rbo_flp.read.messages import Cure, Placeholder, Question
from rbo_flp.read.options import Options
from rbo_flp.read.plan import NOUN, ROLES
from rbo_flp.read.tables.blocks import blocks
from rbo_flp.read.tables.table import Table

NO_TABLE = "coordinates"  # as the cost table: use none


class Catalog:
    """It keeps what it has parsed, for further attempts."""

    def __init__(self, source: Path | None, options: Options) -> None:
        self._source, self._files = source, Files(source, options.encoding, names_a_table)
        names = (name for name in options.columns.values() if len(name) > 2 or name.isalpha())
        self._headings = frozenset(name.casefold() for name in names)
        self._frames: dict[str, list[Sheet]] = {}
        self._tables: dict[tuple[Sheet, frozenset[int], str], list[Table]] = {}
        paths = [] if source is None else tables_in(source) if source.is_dir() else [source]
        self._whole = self._sheets = [sheet for path in paths for sheet in self._files.sheets(path)]
        if not _name_both_sides([sheet.titles[0] for sheet in self._whole]):
            self._sheets = [block for sheet in self._whole for block in _blocks(sheet)]
        # Beside files that are named for the tables, another workbook is likely an old copy.
        unnamed = {s for s in self._sheets if s.path and not names_a_table(s.path.stem)}
        self._old = unnamed if _name_both_sides([path.stem for path in paths]) else set()

    def candidates(self, options: Options) -> dict[str, list[Table]]:
        """For each role the tables that could have it, and under "" all those of the source."""
        named = {role: self._named(role, given) for role, given in options.tables.items()}
        everything = sum(named.values(), self._sheets)
        for name in options.skip_rows:
            if not any(sheet.is_called(name) for sheet in everything):
                raise Question(f"There is no sheet {name!r} to skip rows of. {self._contents()}")
        found = {}
        for role in (*ROLES, ""):
            sheets = named.get(role, self._sheets)
            wanted = sheets if role in named and len(sheets) == 1 else self._titled(sheets, role)
            broken = [sheet.grid for sheet in wanted if isinstance(sheet.grid, InputError)]
            if broken and len(broken) == len(wanted):
                raise broken[0]
            found[role] = [table for sheet in sheets for table in self._tables_of(sheet, options)]
        for name, values in options.where.items():
            if not any(name in table.kept for tables in found.values() for table in tables):
                text = f"No table has a column {name!r} that holds {listing(values)}."
                raise Question(text, Cure("Leave out", where={name: None}))
        return found

    def missing(self, role: str) -> Question:
        source = self._source
        text = f"{source} has no {role} table." if source else f"There is no {role} table."
        blank: dict[str, Any] = {role: Placeholder("FILE")}
        if source and not source.is_dir() and not is_workbook(source):
            beside = _tables_beside(source)
            cure = Cure("Give the files' folder, or name them with", **beside or blank)
            return Question(f"{text} It is no OR-Library file either.", cure, edit=not beside)
        broken = [str(sheet.grid) for sheet in self._sheets if isinstance(sheet.grid, InputError)]
        cure = Cure(f"Call a file {role}.csv or a sheet {role}, or name one with", **blank)
        return Question(" ".join([text, self._contents(), *broken]), cure, edit=True)

    def _contents(self) -> str:
        found = listing(Path(sheet.address).name for sheet in self._sheets)
        return f"It holds {found}." if found else "Only text tables (CSV) and .xlsx are read."

    def _titled(self, sheets: list[Sheet], role: str) -> list[Sheet]:
        scores = {sheet: table_match(role, sheet.titles[0]) for sheet in sheets}
        best = max(scores.values(), default=0) or None
        return [sheet for sheet in sheets if scores[sheet] == best and sheet not in self._old]

    def _tables_of(self, sheet: Sheet, options: Options) -> list[Table]:
        if isinstance(grid := sheet.grid, InputError):
            return []
        skips = (rows for name, rows in options.skip_rows.items() if sheet.is_called(name))
        rows = frozenset[int]().union(*skips)
        if grid.rows.keys() <= rows:
            raise Question(f"Skipping those rows leaves nothing of {grid.name}.")
        if (key := (sheet, rows, repr(options.where))) not in self._tables:
            titles = (sheet.path.stem,) if sheet.path and sheet in self._old else sheet.titles
            skipped = {row: grid.rows[row] for row in sorted(rows) if row in grid.rows}
            table = Table(grid, vocabulary, sheet.address, titles, self._headings, skipped)
            self._tables[key] = shapes_of(table.without(rows).where(options.where))
        return self._tables[key]

    def _named(self, role: str, given: Any) -> list[Sheet]:
        if not isinstance(given, str | os.PathLike):
            load = partial(formats.from_frame, role, given)
            return self._frames.setdefault(role, [Sheet(role, (role,), load)])
        name = str(given)
        if role == "costs" and name == NO_TABLE:
            return []
        if found := [s for s in self._sheets if s not in self._whole and s.is_called(name)]:
            return found
        if os.path.isfile(os.path.expanduser(name)):
            return self._files.sheets(existing(name))
        file, _, title = name.rpartition("#")
        in_file = os.path.isfile(os.path.expanduser(file))
        sheets = self._files.sheets(existing(file)) if in_file else self._whole
        if found := [sheet for sheet in sheets if sheet.is_called(title if in_file else name)]:
            return found
        others = f" There are {listing(sheet.titles[0] for sheet in sheets)}." if sheets else ""
        raise Question(f"The {role} table {name} does not exist as a file or a sheet.{others}")


def _name_both_sides(titles: list[str]) -> bool:
    return all(any(table_match(role, title) for title in titles) for role in NOUN)


def _blocks(sheet: Sheet) -> list[Sheet]:
    if any(table_match(r, sheet.titles[0]) for r in NOUN) or isinstance(sheet.grid, InputError):
        return [sheet]
    return [
        Sheet(f"{sheet.address}!{corner}", (title,), partial(replace, grid), sheet.path)
        for corner, (title, grid) in blocks(sheet.grid, vocabulary).items()
    ] or [sheet]


def _tables_beside(file: Path) -> dict[str, Any]:
    """The files of its folder, if their names leave no doubt."""
    found = {r: [f for f in tables_in(file.parent) if table_match(r, f.stem)] for r in ROLES}
    clear = {role: str(some[0]) for role, some in found.items() if len(some) == 1}
    return clear if clear.keys() >= NOUN.keys() else {}
