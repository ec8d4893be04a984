"""What readers take away: each chapter as a plain notebook, and as an assignment.

An exercise that can be checked has a cell tagged `blank`, its solution, and a cell tagged `check`.
"""

import re
from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from rbo_flp.book.publish.myst import Plain, without_page_links

_SOLUTION_START = r"^[`:]{3,}\{solution-start\}"
_WHOLE_SOLUTION = r"^(?P<mark>[`:]{3,})\{solution\}.*?^(?P=mark)$"
_SOLUTION_END = r"^[`:]{3,}\{solution-end\}\s+[`:]{3,}"
_HIDING = {"hide-input", "remove-input", "hide-cell", "remove-cell"}
_INSTRUCTIONS = (
    "**This is an assignment.** Run the cells in order, from the top. Where an exercise is "
    "followed by a cell to fill in, the next cell checks your answer: it fails until that is right."
)


def tags(cell: Any) -> set[str]:
    return set(cell.metadata.get("tags", []))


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


def count_exercises(notebook: Any) -> tuple[int, int]:
    """All the exercises, and those that have a check."""
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return prose.count("{exercise}"), sum("check" in tags(cell) for cell in notebook.cells)


def chapter(notebook: Any, plain: Plain, repository: str = "") -> Any:
    cells = [deepcopy(cell) for cell in notebook.cells if not tags(cell) & {"blank", "check"}]
    return _readable(notebook, cells, plain, repository)


def assignment(notebook: Any, plain: Plain, repository: str = "") -> Any:
    cells: list[Any] = []
    was_solution = False
    for cell, solution in split_at_solutions(notebook):
        if solution and not was_solution and "blank" not in tags(cells[-1]):
            cells.append(new_markdown_cell("*Write your answer here.*"))
        was_solution = solution
        if solution:
            continue
        if "check" in tags(cell):
            cell = new_code_cell(f'{cell.source}\nprint("Correct.")', metadata={"tags": ["check"]})
        elif "blank" in tags(cell):
            cell = new_code_cell(cell.source, metadata={"tags": ["blank"]})
        cells.append(cell)
    cells.insert(1, new_markdown_cell(_INSTRUCTIONS))
    return _readable(notebook, cells, plain, repository)


def _readable(notebook: Any, cells: list[Any], plain: Plain, repository: str) -> Any:
    if repository:
        setup = (
            "import importlib.util\n\n"
            'if not importlib.util.find_spec("rbo_flp"):  # on Colab\n'
            f'    %pip install -q "rbo-flp[book] @ git+{repository}"'
        )
        cells.insert(1, new_code_cell(setup))
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"  # the same for each build
        if cell.cell_type == "markdown":
            cell.source = plain(cell.source)
        if tags(cell) & _HIDING and "parameters" not in tags(cell):
            cell.metadata["jupyter"] = {"source_hidden": True}
        for data in (output.get("data", {}) for output in cell.get("outputs", [])):
            for kind, convert in (("text/markdown", plain), ("text/html", without_page_links)):
                if kind in data:
                    data[kind] = convert(data[kind])
    metadata = {key: value for key, value in notebook.metadata.items() if key != "rbo_flp"}
    return new_notebook(cells=cells, metadata=metadata)
