"""What readers take away: each chapter as a plain notebook, and as an assignment.

An assignment's cells carry nbgrader's marks, so that nbgrader can grade it as it is.
"""

import re
from copy import deepcopy
from typing import Any

from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from rbo_flp.book.publish.checks import encoded
from rbo_flp.book.publish.exercises import labelled_cells, tags
from rbo_flp.book.publish.myst import Plain, without_page_links
from rbo_flp.book.publish.parameters import defaults_in, kind_of

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
_HIDING = {"hide-input", "remove-input", "hide-cell", "remove-cell"}
_INSTALL = (
    "**To run this notebook** you need Python 3.11 or later, and the package rbo-flp. In {source}, "
    "`python3 run.py lab` installs it and opens JupyterLab; add this file there with *Upload*. "
    "For a Jupyter of your own, run {pip}."
)
_INSTRUCTIONS = (
    "**This is an assignment.** Run all the cells, and then go to the exercises. Where one is "
    "followed by a cell to fill in, the next cell checks your answer, and gives a hint until it is "
    "right. Answer the others in words."
)
_CHECKER = """# Run this cell too: it holds the checks.
def check_answer(exercise):
    from rbo_flp import book

    checks = {checks!r}
    book.check(checks[exercise], globals())"""


def chapter(notebook: Any, plain: Plain, repository: str = "") -> Any:
    cells = [deepcopy(cell) for cell in notebook.cells if not tags(cell) & {"blank", "check"}]
    return _standing_alone(cells, plain, repository)


def assignment(notebook: Any, plain: Plain, repository: str = "") -> Any:
    cells: list[Any] = []
    checks: dict[str, str] = {}
    has_room: set[str] = set()  # the exercises that have a cell for the answer
    for cell, label, is_solution in labelled_cells(notebook):
        if "blank" in tags(cell):
            cells.append(new_code_cell(cell.source, metadata={"tags": ["blank"]}))
            has_room.add(label)
        elif "check" in tags(cell):
            checks[label] = encoded(cell.source)
            # The second tag lets "Run All" go on past a check that fails.
            metadata = {"tags": ["check", "raises-exception"]}
            call = new_code_cell(f'check_answer("{label}")', metadata=metadata)
            cells.append(_for_nbgrader(call, label, points=1))
        elif not is_solution:
            cells.append(cell)
        elif label not in has_room:
            room = new_markdown_cell("*Write your answer here.*")
            cells.append(_for_nbgrader(room, label, points=1))
            has_room.add(label)
    checker = _for_nbgrader(_folded(_CHECKER.format(checks=checks)), "checks", points=0)
    cells[1:1] = [new_markdown_cell(_INSTRUCTIONS), checker]
    return _standing_alone(cells, plain, repository)


def with_seed(notebook: Any, seed: int) -> Any:
    notebook = deepcopy(notebook)
    for cell in notebook.cells:
        if "parameters" in tags(cell):
            cell.source = re.sub(r"(?m)^seed = \S+", f"seed = {seed}", cell.source)
    return notebook


def _for_nbgrader(cell: Any, name: str, points: int) -> Any:
    """Code is locked, and graded by running it. Markdown is an answer, graded by hand."""
    is_code = cell.cell_type == "code"
    marks = {"grade_id": name, "grade": points > 0, "locked": is_code, "solution": not is_code}
    cell.metadata.nbgrader = marks | {"schema_version": 3} | ({"points": points} if points else {})
    cell.metadata.update(deletable=False, editable=not is_code)
    return cell


def _folded(code: str) -> Any:
    return new_code_cell(code, metadata={"tags": ["hide-input"]})


def _installation(repository: str) -> list[Any]:
    if not repository:
        source, pip = "the folder of its source code", '`pip install ".[book]"` in that folder'
        return [new_markdown_cell(_INSTALL.format(source=source, pip=pip))]
    source, pip = f"a clone of <{repository}>", "the next cell, which Colab needs too"
    setup = (
        "import importlib.util\n\n"
        'if not importlib.util.find_spec("rbo_flp"):\n'
        f'    %pip install -q "rbo-flp[book] @ git+{repository}"'
    )
    return [new_markdown_cell(_INSTALL.format(source=source, pip=pip)), new_code_cell(setup)]


def _add_conversion(cells: list[Any]) -> None:
    """After the parameters, and after the cell in which papermill overrides them."""
    places = [k for k, c in enumerate(cells) if tags(c) & {"parameters", "injected-parameters"}]
    if not places:
        return
    lines = ["# Papermill passes a list or a mapping as text.", "from rbo_flp import book", ""]
    lines += ["book.read_parameters(", "    globals(),"]
    for name, default in defaults_in(cells).items():
        kind = kind_of(name, default)
        lines.append(f"    {name}={kind.__name__ if type(kind) is type else kind},")
    cells.insert(places[-1] + 1, _folded("\n".join([*lines, ")"])))


def _standing_alone(cells: list[Any], plain: Plain, repository: str) -> Any:
    _add_conversion(cells)
    cells = [*_installation(repository), *cells]
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"  # the same for each build
        if cell.cell_type == "markdown":
            cell.source = plain(cell.source)
        if tags(cell) & _HIDING and "parameters" not in tags(cell):
            cell.metadata["jupyter"] = {"source_hidden": True}
        for data in (output.get("data", {}) for output in cell.get("outputs", [])):
            for kind in data.keys() & {"text/markdown", "text/html"}:
                data[kind] = without_page_links(data[kind])
    return new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
