"""A notebook's code cells, run in this process, which saves starting a kernel for each."""

import matplotlib.pyplot as plt

from rbo_flp.book.publish.exercises import tags


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def run(cell, names, **parameters):
    exec(compile(cell.source, f"<cell: {cell.source[:60]!r}>", "exec"), names)
    if "parameters" in tags(cell):
        names |= {name: value for name, value in parameters.items() if name in names}
    plt.close("all")
