"""Each chapter, run as a student would: without its solutions, and on another draw."""

import ast

import jupytext
import pytest
from cells import run

from rbo_flp.book.publish.downloads import count_exercises, split_at_solutions, tags
from rbo_flp.book.publish.notebooks import scripts
from rbo_flp.resources import ROOT

pytestmark = pytest.mark.book
PARAMETERS = {"seed": 7, "draws": 12, "variant_draws": 3, "live_draws": 2, "workers": 1}
CHAPTERS = [script for script in scripts(ROOT) if any(count_exercises(jupytext.read(script)))]


def names_defined(cell):
    for node in ast.walk(ast.parse(cell.source)):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id


@pytest.mark.parametrize("script", CHAPTERS, ids=lambda path: path.stem)
def test_solutions_pass_and_blanks_fail(script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    student, blank, solution = {}, None, []
    for cell, in_solution in split_at_solutions(jupytext.read(script)):
        if cell.cell_type != "code":
            continue
        if in_solution:
            solution.append(cell)
        elif "check" in tags(cell):
            with pytest.raises(AssertionError, match=r"\w+ \w+"):  # with a hint, not a crash
                run(cell, dict(student))
            teacher = dict(student)
            for step in solution:
                run(step, teacher)
            answers = {name: teacher[name] for name in names_defined(blank) if name in teacher}
            run(cell, student | answers)
        else:
            if "blank" in tags(cell):
                blank, solution = cell, []
            run(cell, student, **PARAMETERS)
