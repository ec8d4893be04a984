"""A notebook's code cells, run in this process, which saves starting a kernel for each."""

from collections import defaultdict
from contextlib import chdir
from functools import cache
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import jupytext
import matplotlib.pyplot as plt

from rbo_flp.book.publish.exercises import labelled_cells, tags
from rbo_flp.resources import ROOT

CHEAP = {"draws": 12, "variant_draws": 3, "live_draws": 2, "workers": 1}


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def run(cell, names, **parameters):
    exec(compile(cell.source, f"<cell: {cell.source[:60]!r}>", "exec"), names)
    if "parameters" in tags(cell):
        names |= {name: value for name, value in parameters.items() if name in names}
    plt.close("all")


@cache
def worked(chapter):
    """The names that a student starts with, and the code of each solution and check."""
    names, solutions, checks = {}, defaultdict(str), {}
    notebook = jupytext.read(ROOT / "notebooks" / f"{chapter}.py")
    with TemporaryDirectory() as folder, chdir(folder):
        for cell, label, is_solution in labelled_cells(notebook):
            if cell.cell_type != "code":
                continue
            if is_solution:
                solutions[label] += cell.source + "\n"
            elif "check" in tags(cell):
                checks[label] = cell.source
            elif "blank" not in tags(cell):
                run(cell, names, **CHEAP)
    return SimpleNamespace(names=names, solutions=solutions, checks=checks)
