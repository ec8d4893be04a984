"""Each chapter, run as a student would: without its solutions, and on other draws."""

import ast
import io
from contextlib import redirect_stdout

import jupytext
import pytest
from cells import CHEAP, run

from rbo_flp import book
from rbo_flp.book.publish.checks import encoded
from rbo_flp.book.publish.exercises import all_exercises, labelled_cells, tags
from rbo_flp.resources import ROOT

pytestmark = pytest.mark.book
EXERCISES = all_exercises(ROOT).values()
CHAPTERS = sorted({exercise.chapter for exercise in EXERCISES})


def names_defined(cell):
    for node in ast.walk(ast.parse(cell.source)):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id


def work_through(script, seed, wanted):
    """Check the blank and the solution of each wanted exercise, and return what that printed."""
    student, blank, solution, printed = {}, None, [], {}
    for cell, label, is_solution in labelled_cells(jupytext.read(script)):
        if printed.keys() == wanted:
            break
        if cell.cell_type != "code":
            continue
        if is_solution:
            solution.append(cell)
        elif "check" not in tags(cell):
            if "blank" in tags(cell):
                blank, solution = cell, []
            run(cell, student, seed=seed, **CHEAP)
        elif label in wanted:
            with pytest.raises(AssertionError, match=r"\w+ \w+"):  # with a hint, not a crash
                book.check(encoded(cell.source), student)
            teacher = dict(student)
            with redirect_stdout(io.StringIO()) as text:
                for step in solution:
                    run(step, teacher)
            printed[label] = text.getvalue()
            answers = {name: teacher[name] for name in names_defined(blank) if name in teacher}
            book.check(encoded(cell.source), student | answers)
    return printed


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_solutions_pass_and_blanks_fail(chapter, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("rbo_flp.book.prose.page.png_bytes", lambda picture: b"")  # slow to draw
    script = ROOT / "notebooks" / f"{chapter}.py"
    checked = {each.label for each in EXERCISES if each.chapter == chapter and each.is_checked}
    seeded = {each.label for each in EXERCISES if each.chapter == chapter and each.is_seeded}
    printed = work_through(script, 7, checked)  # the build itself tries the default seed
    assert printed.keys() == checked
    for label, other in work_through(script, 58, seeded).items():
        assert printed[label] and other, f"{label} must print its answer, for the key"
        assert printed[label] != other, f"{label} must depend on the seed"
