"""From `-p NAME VALUE` to the typed values that notebooks declare."""

import ast
import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import jupytext

from rbo_flp.book.publish.conversion import from_text
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.recipe import BOOK_SEED
from rbo_flp.read.grids.files import existing

# Of the parameters that default to None.
_KINDS: dict[str, Any] = {
    "instance": str,
    "gammas": list[float],
    "penalty": float,
    "min_sites": int,
    "max_sites": int,
    "budget": float,
}


def declared(script: Path) -> dict[str, Any]:
    """The names in a notebook's parameters cell, with their defaults."""
    return _declared(script.read_text(encoding="utf-8"))


@cache
def _declared(text: str) -> dict[str, Any]:
    return defaults_in(jupytext.reads(text, "py").cells)


def defaults_in(cells: list[Any]) -> dict[str, Any]:
    return {
        ast.unparse(line.targets[0]): _default(line.value)
        for cell in cells
        if "parameters" in cell.metadata.get("tags", [])
        for line in ast.parse(cell.source).body
        if isinstance(line, ast.Assign)
    }


def _default(value: ast.expr) -> Any:
    return BOOK_SEED if ast.unparse(value) == "book.SEED" else ast.literal_eval(value)


def parse(texts: dict[str, str], scripts: list[Path]) -> dict[str, Any]:
    defaults = {name: value for script in scripts for name, value in declared(script).items()}
    if unknown := sorted(texts.keys() - defaults.keys()):
        raise InputError(
            f"No notebook that is to run declares the parameter {', '.join(unknown)}. "
            f"They declare: {', '.join(sorted(defaults))}."
        )
    return {name: _value(name, text, defaults[name]) for name, text in texts.items()}


def kind_of(name: str, default: Any) -> Any:
    if isinstance(default, list):
        return list[str] if all(isinstance(item, str) for item in default) else list[float]
    return _KINDS.get(name, object if default is None else type(default))


def _value(name: str, text: str, default: Any) -> Any:
    if name == "instance":  # notebooks run in their own folder
        return str(existing(text).resolve())
    value = from_text(name, text, kind_of(name, default))
    return _anchored(value) if name == "read_options" else value


def _anchored(value: Any) -> Any:
    """With the paths of files made absolute, since notebooks run in their own folder."""
    if isinstance(value, dict):
        return {key: v if key == "columns" else _anchored(v) for key, v in value.items()}
    if isinstance(value, list):
        return [_anchored(item) for item in value]
    if isinstance(value, str) and (found := _file(value, Path.cwd())):
        return "".join(map(str, found))
    return value


def _file(text: str, folder: Path) -> tuple[Path, str] | None:
    """The file that `text` names, if any, and the #Sheet that may follow it."""
    for end in (len(text), *(k for k, mark in enumerate(text) if mark == "#")):
        if os.path.isfile(path := folder / os.path.expanduser(text[:end])):
            return path, text[end:]
    return None


def named_files(values: dict[str, Any], folder: Path) -> Iterator[Path]:
    """The files that a notebook running in `folder` may read through these parameters."""
    for name, value in values.items():
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, dict):
                yield from named_files(item, folder)
            elif isinstance(item, str) and (found := _file(item, folder)):
                yield found[0]
            elif isinstance(item, str) and name == "instance":
                yield from sorted((folder / os.path.expanduser(item)).glob("*"))
