"""The book's exercises, as its scripts mark them.

One that can be checked has a cell tagged `blank`, its solution, and a cell tagged `check`.
The check is also tagged `seeded` if the answer depends on the parameter `seed`.
"""

import re
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jupytext
from nbformat.v4 import new_markdown_cell

EXERCISE = re.compile(r"\{exercise\} (?P<title>.+)\n(?::.*\n)*?:label: (?P<label>\S+)")
_SOLUTION_START = r"^[`:]{3,}\{solution-start\}"
_WHOLE_SOLUTION = r"^(?P<mark>[`:]{3,})\{solution\}.*?^(?P=mark)$"
_SOLUTION_END = r"^[`:]{3,}\{solution-end\}\s+[`:]{3,}"


@dataclass
class Exercise:
    chapter: str
    label: str
    number: int
    title: str
    is_checked: bool = False
    is_seeded: bool = False

    @property
    def name(self) -> str:
        """As sphinx-exercise heads it."""
        return f"Exercise {self.number} ({self.title})"


def chapter_names(root: Path) -> list[str]:
    """In the order of the contents."""
    return re.findall(r"notebooks/(\w+)", (root / "_toc.yml").read_text(encoding="utf-8"))


def all_exercises(root: Path) -> dict[str, Exercise]:
    """By label, and numbered through the whole book."""
    found: list[Exercise] = []
    for chapter in chapter_names(root):
        for cell in jupytext.read(root / "notebooks" / f"{chapter}.py").cells:
            for mark in EXERCISE.finditer(cell.source):
                found.append(Exercise(chapter, mark["label"], len(found) + 1, mark["title"]))
            if "check" in tags(cell):
                found[-1].is_checked, found[-1].is_seeded = True, "seeded" in tags(cell)
    return {exercise.label: exercise for exercise in found}


def tags(cell: Any) -> set[str]:
    return set(cell.metadata.get("tags", []))


def labelled_cells(notebook: Any) -> Iterator[tuple[Any, str, bool]]:
    """Each cell of `split_at_solutions`, the latest exercise's label, and whether it solves it."""
    label = ""
    for cell, is_solution in split_at_solutions(notebook):
        for mark in EXERCISE.finditer(cell.source):
            label = mark["label"]
        yield cell, label, is_solution


def split_at_solutions(notebook: Any) -> Iterator[tuple[Any, bool]]:
    """Copies of the cells, cut where a solution starts or ends, and whether each is part of one."""
    inside = False
    for cell in notebook.cells:
        if cell.cell_type != "markdown":
            yield deepcopy(cell), inside
            continue
        marks = f"(?P<start>{_SOLUTION_START})|{_WHOLE_SOLUTION}|{_SOLUTION_END}"
        pieces, position = [], 0
        for mark in re.finditer(marks, cell.source, re.MULTILINE | re.DOTALL):
            if not inside:
                pieces.append((cell.source[position : mark.start()], False))
                position = mark.start()
            inside = bool(mark["start"])
            if not inside:
                pieces.append((cell.source[position : mark.end()], True))
                position = mark.end()
        for text, solution in [*pieces, (cell.source[position:], inside)]:
            if text.strip():
                yield new_markdown_cell(text), solution
