"""The notebooks that the built book offers for download."""

import re

import nbformat
import pytest
from cells import code_cells

from rbo_flp.book.publish.downloads import count_exercises, split_at_solutions, tags
from rbo_flp.book.publish.notebooks import scripts
from rbo_flp.resources import ROOT

pytestmark = pytest.mark.book
HTML = ROOT / "_build" / "html"
MYST = r"(?m)^\s*(?:```|:::)+ ?\{|^\s*:::|^:[\w-]+:|^\(\S+\)=|(?<!`)\{[a-z:]+\}`"
each_chapter = pytest.mark.parametrize("name", [script.stem for script in scripts(ROOT)])


def read(folder, name):
    return nbformat.read(folder / f"{name}.ipynb", 4)


def shown(notebook, kind):
    outputs = [output for cell in code_cells(notebook) for output in cell.outputs]
    return [output.data[kind] for output in outputs if kind in output.get("data", {})]


@each_chapter
def test_no_myst_is_left(name):
    paths = [HTML / "_sources/notebooks" / f"{name}.ipynb", *HTML.glob(f"assignments/{name}.*")]
    for notebook in (nbformat.read(path, 4) for path in paths):
        nbformat.validate(notebook)
        typed = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
        assert not re.findall(MYST, "\n".join(typed + shown(notebook, "text/markdown")))


@each_chapter
def test_no_output_is_a_bare_container(name):
    for cell in code_cells(read(HTML / "_sources/notebooks", name)):
        for output in cell.outputs if "remove-cell" not in tags(cell) else ():
            data = output.get("data", {"text/plain": output.get("text", "")})
            if data.keys() == {"text/plain"}:
                assert not re.fullmatch(r"(?s)[(\[{].*[)\]}]\s*", data["text/plain"]), cell.source


@each_chapter
def test_the_assignment_is_the_chapter_without_its_solutions(name):
    executed = read(ROOT / "notebooks", name)
    linked = f"assignments/{name}.ipynb" in (HTML / "book/instructors.html").read_text("utf-8")
    assert linked == any(count_exercises(executed))
    if linked:
        assignment = read(HTML / "assignments", name)
        kept = [cell for cell, solution in split_at_solutions(executed) if not solution]
        kept = [cell for cell in kept if cell.cell_type == "code"]
        for cell, original in zip(code_cells(assignment), kept, strict=True):
            assert cell.source.startswith(original.source)
        assert not any("**Solution**" in cell.source for cell in assignment.cells)
