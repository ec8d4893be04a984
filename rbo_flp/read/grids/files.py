"""The sheets of files and workbooks, each read when it is first needed."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from rbo_flp.problem.errors import InputError
from rbo_flp.read.grids import formats, text
from rbo_flp.read.grids.cells import Grid


def existing(source: Any) -> Path:
    if not isinstance(source, str | os.PathLike) or source == "":
        raise InputError(f"The input must be the path of a folder or a file; got {source!r}.")
    path = Path(source).expanduser()
    if not os.path.exists(path):
        raise InputError(f"{path} does not exist.")
    if path.suffix.lower() in (".xls", ".xlsb", ".ods", ".numbers"):
        raise InputError(f"{path}: this format is not read. Save it as .xlsx or CSV.")
    return path


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in (".xlsx", ".xlsm")


@dataclass(eq=False)
class Sheet:
    address: str  # how an option names it
    titles: tuple[str, ...]  # its own, and then its workbook's
    load: Callable[[], Grid]
    path: Path | None = None

    @cached_property
    def grid(self) -> Grid | InputError:
        """A broken sheet may be nothing to do with us, so its error waits until it is wanted."""
        try:
            return self.load()
        except InputError as error:
            return error

    def is_called(self, name: str) -> bool:
        known = (self.address, Path(self.address).name, self.titles[0])
        return name.strip().casefold() in (title.strip().casefold() for title in known)


class Files:
    """All the text files of one input share a code page. Those that `matter` decide it."""

    def __init__(self, source: Any, encoding: str | None, matter: Callable[[str], bool]) -> None:
        self._source, self._encoding, self._matter = source, encoding, matter
        self._sheets: dict[Path, list[Sheet]] = {}

    def sheets(self, path: Path) -> list[Sheet]:
        if (key := path.resolve()) not in self._sheets:
            self._sheets[key] = self._list(path)
        return self._sheets[key]

    def _list(self, path: Path) -> list[Sheet]:
        if not is_workbook(path):
            return [Sheet(str(path), (path.stem,), partial(self._text, path), path)]
        try:
            book = formats.Workbook(path)
        except InputError:
            if path == self._source:
                raise
            return [Sheet(str(path), (path.stem,), lambda: formats.Workbook(path).grid(""), path)]
        if len(book.titles) == 1 and path != self._source:
            title = book.titles[0]
            return [Sheet(str(path), (path.stem, title), partial(book.grid, title), path)]
        prefix, outer = ("", ()) if path == self._source else (f"{path}#", (path.stem,))
        return [Sheet(prefix + t, (t, *outer), partial(book.grid, t), path) for t in book.titles]

    def _text(self, path: Path) -> Grid:
        data = text.read_bytes(path)
        stated = text.unicode_encoding(data) or self._encoding
        content = text.decode(data, stated or self._code_page, str(path))
        return formats.from_text(str(path), content, "" if stated else self._code_page)

    @cached_property
    def _code_page(self) -> str:
        files = {path: text.sample(path) for path in self._sheets if not is_workbook(path)}
        legacy = [path for path, data in files.items() if not text.unicode_encoding(data)]
        telling = [path for path in legacy if self._matter(path.stem)] or legacy
        return text.guess_code_page(files[path] for path in telling)
