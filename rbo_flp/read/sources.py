"""All the sheets on offer: the files of a folder, the sheets of a workbook, and DataFrames."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from rbo_flp.problem.checks import listing
from rbo_flp.problem.errors import InputError
from rbo_flp.read import formats, grids, names, parts, text
from rbo_flp.read.advice import Problem
from rbo_flp.read.request import Request
from rbo_flp.read.sheets import Sheet
from rbo_flp.read.views import views

WORKBOOKS = (".xlsx", ".xlsm")
TEXT_FILES = (".csv", ".tsv", ".txt", ".tab")
OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers")
RESULT_PREFIX = "result"  # of the files that a solve writes, which are never input
NO_TABLE = "coordinates"  # as the cost table: use none


def existing(source: Any) -> Path:
    if not isinstance(source, str | os.PathLike) or source == "":
        raise InputError(f"The input must be the path of a folder or a file; got {source!r}.")
    path = Path(source).expanduser()
    if not os.path.exists(path):
        raise InputError(f"{path} does not exist.")
    if path.suffix.lower() in OTHER_SPREADSHEETS:
        raise InputError(f"{path}: this format is not read. Save it as .xlsx or CSV.")
    return path


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in WORKBOOKS


def files_in(folder: Path) -> list[Path]:
    return sorted(
        path
        for path in folder.iterdir()
        if path.suffix.lower() in (*TEXT_FILES, *WORKBOOKS)
        and not path.name.startswith((".", "~$", RESULT_PREFIX))
    )


@dataclass(eq=False)
class Entry:
    """A sheet that is read when first needed, and then kept for further attempts."""

    address: str  # how an option names it
    titles: tuple[str, ...]  # its own, and then its workbook's
    load: Callable[[], grids.Grid]
    path: Path | None = None

    @cached_property
    def grid(self) -> grids.Grid | InputError:
        try:
            return self.load()
        except InputError as error:
            return error

    def is_called(self, name: str) -> bool:
        known = (self.address, Path(self.address).name, self.titles[0])
        return name.strip().casefold() in (title.strip().casefold() for title in known)


class Sources:
    def __init__(self, source: Path | None, request: Request) -> None:
        self.source, self._encoding = source, request.encoding
        self._headings = list(request.columns.values())
        self._entries: dict[Any, list[Entry]] = {}
        self._sheets: dict[tuple[Entry, frozenset[int], str], list[Sheet]] = {}
        files = [] if source is None else files_in(source) if source.is_dir() else [source]
        self._whole = self._offered = [entry for path in files for entry in self._in_file(path)]
        titles = [entry.titles[0] for entry in self._whole]
        if not all(any(names.table_match(r, t) for t in titles) for r in names.QUANTITIES):
            self._offered = [part for entry in self._whole for part in _parts(entry)]
        self._demoted: set[Entry] = set()
        if all(any(names.table_match(r, f.stem) for f in files) for r in names.QUANTITIES):
            # Beside files that are named for the tables, another workbook is likely an old copy.
            self._demoted = {e for e in self._offered if e.path and not _names_a_table(e.path.stem)}
        for role, given in request.tables.items():
            self._named(role, given)

    def pools(self, request: Request) -> tuple[dict[str, list[Sheet]], list[Sheet]]:
        """For each table the sheets that it may be, and all the sheets of the source."""
        named = {role: self._named(role, given) for role, given in request.tables.items()}
        everything = [*self._offered, *(entry for some in named.values() for entry in some)]
        for name in request.skip_rows:
            if not any(entry.is_called(name) for entry in everything):
                raise InputError(f"--skip-rows: there is no sheet {name!r}. {self._contents()}")

        def sheets(entries: list[Entry], role: str = "") -> list[Sheet]:
            scores = {e: names.table_match(role, e.titles[0]) * bool(role) for e in entries}
            best = max(scores.values(), default=0)
            wanted = [e for e in entries if best and scores[e] == best and e not in self._demoted]
            if role in named and len(entries) == 1:
                wanted = entries
            broken = [e.grid for e in wanted if isinstance(e.grid, InputError)]
            if broken and len(broken) == len(wanted):
                raise broken[0]
            return [sheet for entry in entries for sheet in self._views(entry, request)]

        pools = {role: sheets(named.get(role, self._offered), role) for role in names.TABLES}
        offered = sheets(self._offered)
        seen = [sheet for some in (offered, *pools.values()) for sheet in some]
        for name, values in request.where.items():
            if not any(name in sheet.kept for sheet in seen):
                text = f"--where: no table has a column {name!r} that holds {listing(values)}."
                raise Problem(text, where={name: None})
        return pools, offered

    def missing(self, role: str) -> Problem:
        place = f"{self.source} has no" if self.source else "There is no"
        broken = "".join(f" {e.grid}" for e in self._offered if isinstance(e.grid, InputError))
        if self.source and not self.source.is_dir() and not is_workbook(self.source):
            return Problem(
                f"{place} {role} table, and is no OR-Library file. For several CSV files, give "
                "their folder, or name them with --facilities, --customers and --costs.",
                **_tables_beside(self.source),
            )
        return Problem(
            f"{place} {role} table. Call a file {role}.csv or a sheet {role}, or name one with "
            f"--{role}. {self._contents()}{broken}".strip()
        )

    def _contents(self) -> str:
        found = listing(Path(entry.address).name for entry in self._offered)
        return (
            f"It holds {found}."
            if found
            else "Only CSV and other text tables, and .xlsx, are read."
        )

    def _views(self, entry: Entry, request: Request) -> list[Sheet]:
        if isinstance(grid := entry.grid, InputError):
            return []
        skips = (rows for name, rows in request.skip_rows.items() if entry.is_called(name))
        skipped = frozenset[int]().union(*skips)
        if (key := (entry, skipped, repr(request.where))) in self._sheets:
            return self._sheets[key]
        titles = (entry.path.stem,) if entry.path and entry in self._demoted else entry.titles
        view = partial(Sheet, address=entry.address, titles=titles, headings=self._headings)
        return self._sheets.setdefault(key, views(grid, view, skipped, request.where))

    def _named(self, role: str, given: Any) -> list[Entry]:
        if not isinstance(given, str | os.PathLike):
            load = partial(formats.from_frame, role, given)
            return self._entries.setdefault(role, [Entry(role, (role,), load)])
        name = str(given)
        if role == "costs" and name == NO_TABLE:
            return []
        if part := [e for e in self._offered if e not in self._whole and e.is_called(name)]:
            return part
        file, _, title = name.rpartition("#")
        if os.path.isfile(os.path.expanduser(name)):
            return self._in_file(existing(name))
        in_file = os.path.isfile(os.path.expanduser(file))
        entries = self._in_file(existing(file)) if in_file else self._whole
        found = [entry for entry in entries if entry.is_called(title if in_file else name)]
        if not found:
            sheets = listing(entry.titles[0] for entry in entries)
            raise InputError(
                f"--{role}: {name} does not exist"
                + (f" as a file or a sheet. There are {sheets}." if sheets else ".")
            )
        return found

    def _in_file(self, path: Path) -> list[Entry]:
        if (key := path.resolve()) not in self._entries:
            self._entries[key] = self._list(path)
        return self._entries[key]

    def _list(self, path: Path) -> list[Entry]:
        if not is_workbook(path):
            return [Entry(str(path), (path.stem,), partial(self._text, path), path)]
        try:
            book = formats.Workbook(path)
        except InputError:
            if path == self.source:
                raise
            # It may be nothing to do with us. If it is needed, the error comes again.
            return [Entry(str(path), (path.stem,), lambda: formats.Workbook(path).grid(""), path)]
        if len(book.titles) == 1 and path != self.source:
            title = book.titles[0]
            return [Entry(str(path), (path.stem, title), partial(book.grid, title), path)]
        prefix, outer = ("", ()) if path == self.source else (f"{path}#", (path.stem,))
        return [Entry(prefix + t, (t, *outer), partial(book.grid, t), path) for t in book.titles]

    def _text(self, path: Path) -> grids.Grid:
        data = text.read_bytes(path)
        stated = text.unicode_encoding(data) or self._encoding
        grid = formats.from_text(str(path), text.decode(data, stated or self._code_page, str(path)))
        grid.code_page = "" if stated else self._code_page
        return grid

    @cached_property
    def _code_page(self) -> str:
        paths = [path for path in self._entries if isinstance(path, Path) and not is_workbook(path)]
        files = {path: text.sample(path) for path in paths}
        legacy = [path for path, data in files.items() if not text.unicode_encoding(data)]
        telling = [path for path in legacy if _names_a_table(path.stem)] or legacy
        return text.guess_code_page(files[path] for path in telling)


def _parts(entry: Entry) -> list[Entry]:
    named = any(names.table_match(role, entry.titles[0]) for role in names.QUANTITIES)
    if named or isinstance(entry.grid, InputError):
        return [entry]
    return [
        Entry(f"{entry.address}!{corner}", (title,), partial(replace, grid), entry.path)
        for corner, (title, grid) in parts.blocks(entry.grid).items()
    ] or [entry]


def _tables_beside(file: Path) -> dict[str, str]:
    """The files of its folder, if their names leave no doubt."""
    files = files_in(file.parent)
    found = {r: [f for f in files if names.table_match(r, f.stem)] for r in names.TABLES}
    clear = {role: str(some[0]) for role, some in found.items() if len(some) == 1}
    return clear if clear.keys() >= names.QUANTITIES.keys() else {}


def _names_a_table(title: str) -> bool:
    return any(names.table_match(role, title) for role in names.TABLES)
