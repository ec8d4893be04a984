"""The notebooks that the built book offers for download."""

import re

import nbformat
import pytest
from cells import code_cells

from rbo_flp.book.publish.exercises import all_exercises, split_at_solutions, tags
from rbo_flp.book.publish.notebooks import scripts
from rbo_flp.resources import ROOT

pytestmark = pytest.mark.book
HTML = ROOT / "_build" / "html"
MYST = r"(?m)^\s*(?:```|:::)+ ?\{|^\s*:::|^:[\w-]+:|^\(\S+\)=|(?<!`)\{[a-z:]+\}`"
EXERCISES = all_exercises(ROOT).values()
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
    has_exercises = any(exercise.chapter == name for exercise in EXERCISES)
    for page in ("book/instructors", f"notebooks/{name}"):
        markup = (HTML / f"{page}.html").read_text("utf-8")
        assert (f'href="../assignments/{name}.ipynb"' in markup) == has_exercises
    if has_exercises:
        handed_out = {cell.source for cell in read(HTML / "assignments", name).cells}
        for cell, is_solution in split_at_solutions(read(ROOT / "notebooks", name)):
            if cell.cell_type == "code":
                assert (cell.source in handed_out) != (is_solution or "check" in tags(cell))
        assert not any("**Solution" in source for source in handed_out)


def words(markup):
    """Without tags, spaces and punctuation, which Sphinx sets in its own way."""
    return re.sub(r"<[^>]*>|&\w+;|[^\w()]", "", markup)


@each_chapter
def test_an_exercise_has_one_number_and_one_title(name):
    for exercise in (each for each in EXERCISES if each.chapter == name):
        for page in ("book/instructors", f"notebooks/{name}"):
            assert words(exercise.name) in words((HTML / f"{page}.html").read_text("utf-8"))
        for folder in ("assignments", "_sources/notebooks"):
            cells = read(HTML / folder, name).cells
            assert any(f"#### {exercise.name}" in cell.source for cell in cells)
