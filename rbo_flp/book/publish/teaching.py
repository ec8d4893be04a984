"""`rbo-flp lab` and `rbo-flp assignments`."""

import os
from collections import defaultdict
from pathlib import Path
from typing import Any

import jupytext
import nbformat
from nbformat.v4 import new_markdown_cell, new_notebook

from rbo_flp.book.publish import downloads
from rbo_flp.book.publish.exercises import Exercise, chapter_names, labelled_cells, tags
from rbo_flp.book.publish.folder import Folder
from rbo_flp.book.publish.myst import Plain
from rbo_flp.book.publish.notebooks import execute_all
from rbo_flp.output.writing import csv_bytes
from rbo_flp.problem.errors import InputError
from rbo_flp.resources import ROOT

_START = """# Robust bilevel facility location

Open a notebook, and choose *Run → Run All Cells*. An assignment is its chapter without the \
solutions. These copies are yours: one that you have saved is never replaced. For a fresh one, \
delete it and start the lab again.

| Chapter | Assignment |
|:--|:--|
"""


def write_lab(out: Path) -> None:
    plain, start, notebooks = Plain(ROOT), _START, {}
    for name in chapter_names(ROOT):
        script, link = _script(name), ""
        notebooks[f"chapters/{name}.ipynb"] = downloads.chapter(script, plain)
        if numbers := [each.number for each in plain.exercises_of(name)]:
            notebooks[f"assignments/{name}.ipynb"] = downloads.assignment(script, plain)
            link = f"[Exercises {numbers[0]} to {numbers[-1]}](assignments/{name}.ipynb)"
        start += f"| [{plain.title(name)}](chapters/{name}.ipynb) | {link} |\n"
    notebooks["start.ipynb"] = new_notebook(
        cells=[new_markdown_cell(start, id="start")], metadata={"kernelspec": downloads.KERNEL}
    )
    folder = Folder(out)
    for name in folder.theirs("the lab", notebooks):
        del notebooks[name]
    folder.write("the lab", {name: _bytes(notebook) for name, notebook in notebooks.items()})


def open_lab(out: Path, options: list[str]) -> None:
    from jupyterlab.labapp import main

    # This environment's kernel wins over any `python3` that the user has registered.
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    start = [f"--ServerApp.root_dir={out.resolve()}", "--LabApp.default_url=/lab/tree/start.ipynb"]
    main([*start, *options])


def write_assignments(out: Path, seeds: list[int], only: list[str]) -> None:
    plain = Plain(ROOT)
    seeded = {label: each for label, each in plain.exercises.items() if each.is_seeded}
    available = list(dict.fromkeys(each.chapter for each in seeded.values()))
    names = list(dict.fromkeys(Path(name).stem for name in only)) or available
    if unknown := [name for name in names if name not in available]:
        raise InputError(
            f"No exercise in {unknown[0]!r} depends on the seed. "
            f"Choose from: {', '.join(available)}."
        )
    folder = Folder(out)
    folder.check("the key", ["key.csv"])
    scripts = {
        f"seed-{seed}/{name}": downloads.with_seed(script, seed)
        for name, script in zip(names, map(_script, names))
        for seed in seeds
    }
    solved = {f".solved/{name}.py": _solved(script, seeded) for name, script in scripts.items()}
    for path, code in solved.items():
        folder.write(path, {path: code})
    # The checks run too, so a seed that breaks one is found before it is handed out.
    execute_all([out.resolve() / path for path in solved], {})
    for name, script in scripts.items():
        path = f"students/{name}.ipynb"
        folder.write(path, {path: _bytes(downloads.assignment(script, plain))})

    # From all the runs in the folder, so that next week's homework keeps this week's key.
    answers = [row for path in out.glob(".solved/*/*.ipynb") for row in _answers(path)]
    place = {each.name: k for k, each in enumerate(seeded.values())}
    answers.sort(key=lambda row: (row[0], place.get(row[1], len(place))))
    folder.write("the key", {"key.csv": csv_bytes([("seed", "exercise", "answer"), *answers])})


def _solved(script: Any, seeded: dict[str, Exercise]) -> bytes:
    """The code of a chapter up to its last seeded check, without the other exercises' answers."""
    cells = []
    for cell, label, is_solution in labelled_cells(script):
        is_answer = is_solution or "check" in tags(cell)
        if cell.cell_type == "code" and (label in seeded or not is_answer):
            if is_solution:
                cell.metadata["solves"] = seeded[label].name
            cells.append(cell)
    while "seeded" not in tags(cells[-1]):
        cells.pop()
    return jupytext.writes(new_notebook(cells=cells), "py:percent").encode()


def _answers(solved: Path) -> list[tuple[int, str, str]]:
    """The seed, each exercise, and what its solution printed."""
    printed: dict[str, str] = defaultdict(str)
    for cell in nbformat.read(solved, 4).cells:
        for output in cell.outputs:
            if "solves" in cell.metadata and output.get("name") == "stdout":
                printed[cell.metadata.solves] += output.text
    seed = int(solved.parent.name.removeprefix("seed-"))
    return [(seed, name, text.strip()) for name, text in printed.items()]


def _script(name: str) -> Any:
    return jupytext.read(ROOT / "notebooks" / f"{name}.py")


def _bytes(notebook: Any) -> bytes:
    return nbformat.writes(notebook).encode()
