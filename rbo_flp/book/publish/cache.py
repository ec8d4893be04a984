"""Whether an executed notebook is up to date, and whether it is ours to replace.

The notebook's own metadata says what it was made from, and what it held when it was written.
"""

import hashlib
import json
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat

from rbo_flp.book.publish.parameters import declared, named_files
from rbo_flp.output.writing import write_files
from rbo_flp.problem.errors import InputError
from rbo_flp.resources import DATA, PACKAGE, ROOT, fingerprint, source_files

_LIBRARIES = ("highspy", "pyomo", "numba", "numpy", "pandas", "matplotlib", "seaborn")
_STATIC = ROOT / "book" / "_static"


class Executed:
    """The notebook beside `script`, for these parameters."""

    def __init__(self, script: Path, parameters: dict[str, Any]) -> None:
        defaults = declared(script)
        self.script, self.path = script, script.with_suffix(".ipynb")
        self.outputs = script.parent / "outputs" / script.stem
        self.parameters = {name: parameters[name] for name in defaults if name in parameters}
        inlined = [_STATIC / "solver.js", *sorted(_STATIC.glob("live/*"))]  # by the playground
        templates = sorted(PACKAGE.glob("output/*.html"))
        ours = [script, *source_files(), *templates, *inlined, *sorted(DATA.rglob("*"))]
        theirs = named_files(defaults | self.parameters, script.parent)
        libraries = [version(name) for name in _LIBRARIES]
        self._key = _digest([fingerprint([*ours, *theirs]), self.parameters, libraries])

    def is_current(self) -> bool:
        """Raises if someone has edited the notebook, whose next run would erase their work."""
        if not self.path.exists():
            return False
        try:
            notebook = nbformat.read(self.path, as_version=4)
            stamp = notebook.metadata["rbo_flp"]
        except (ValueError, KeyError, AttributeError, nbformat.ValidationError):
            stamp = None
        if isinstance(stamp, list):
            self._set_aside()
            return False
        if not isinstance(stamp, dict) or stamp.get("sources") != _sources(notebook):
            raise InputError(
                f"{self.path} has been edited, and the build would replace it. Rename it to keep "
                f"your changes, or delete it. To change the book, edit {self.script.name}."
            )
        return stamp == self._stamp(notebook, stamp["files"])

    def clear(self) -> None:
        """A failed run must not leave an old page behind, nor a new one an old figure."""
        if self.path.exists():
            for name in json.loads(self.path.read_bytes())["metadata"]["rbo_flp"]["files"]:
                (self.outputs / name).unlink(missing_ok=True)
            self.path.unlink()

    def listing(self) -> set[tuple[str, int]]:
        paths = filter(Path.is_file, self.outputs.rglob("*"))
        return {(p.relative_to(self.outputs).as_posix(), p.stat().st_mtime_ns) for p in paths}

    def save(self, notebook: Any, listing_before: set[tuple[str, int]]) -> None:
        files = sorted(name for name, _ in self.listing() - listing_before)
        notebook.metadata["rbo_flp"] = self._stamp(notebook, files)
        write_files(self.path.parent, {self.path.name: nbformat.writes(notebook).encode()})

    def _stamp(self, notebook: Any, files: list[str]) -> dict[str, Any]:
        results = [cell.get("outputs") for cell in notebook.cells]
        return {
            "key": self._key,
            "sources": _sources(notebook),
            "files": files,
            "results": _digest([results, fingerprint(self.outputs / name for name in files)]),
        }

    def _set_aside(self) -> None:
        """The first release's notebooks do not show whether they were edited, so keep them."""
        folder = self.outputs.with_name("earlier")
        write_files(folder, {self.path.name: self.path.read_bytes()})
        self.path.unlink()
        print(f"An earlier version's {self.path.name} is now in {folder}.", file=sys.stderr)


def saved_files(notebook: Any, path: Path) -> dict[str, bytes]:
    """The figures and tables that the notebook at `path` wrote, by their paths from its folder."""
    names = [f"outputs/{path.stem}/{name}" for name in notebook.metadata["rbo_flp"]["files"]]
    return {name: (path.parent / name).read_bytes() for name in names}


def _sources(notebook: Any) -> str:
    return _digest([cell.source for cell in notebook.cells])


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()
