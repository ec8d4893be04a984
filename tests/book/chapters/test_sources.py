"""The house rules that can be read off the chapters' scripts."""

import ast
import re

import jupytext
import pytest
from cells import code_cells

from rbo_flp.book.publish import parameters
from rbo_flp.book.publish.exercises import all_exercises, split_at_solutions, tags
from rbo_flp.book.publish.notebooks import scripts
from rbo_flp.resources import ROOT

pytestmark = pytest.mark.book
HIDING = {"hide-input", "remove-input", "hide-cell", "remove-cell"}
EXERCISES = all_exercises(ROOT)
each_script = pytest.mark.parametrize("script", scripts(ROOT), ids=lambda path: path.stem)


def functions_defined(cell):
    for node in ast.parse(cell.source).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Assign) and isinstance(node.value, ast.Lambda):
            yield ast.unparse(node.targets[0])


def test_every_page_is_in_the_contents():
    listed = re.findall(r"(?:file|root): (\S+)", (ROOT / "_toc.yml").read_text())
    pages = [*scripts(ROOT), *ROOT.glob("book/*.md")]
    assert sorted(listed) == sorted(f"{page.parent.name}/{page.stem}" for page in pages)


def test_every_parameter_is_in_the_manual():
    manual = (ROOT / "book/rerun.md").read_text(encoding="utf-8")
    names = {name for script in scripts(ROOT) for name in parameters.declared(script)}
    assert not {name for name in names if f"`{name}`" not in manual}


def test_there_are_enough_solved_exercises():
    text = "".join(script.read_text(encoding="utf-8") for script in scripts(ROOT))
    labels = re.findall(r"\{exercise\}.*\n# :label: (\S+)", text)
    assert labels == re.findall(r"\{solution(?:-start)?\} (\S+)", text)
    assert len(labels) == text.count("{exercise}") == len(EXERCISES) >= 36


@each_script
def test_each_check_follows_a_blank_and_a_solution(script):
    notebook, order = jupytext.read(script), ""
    for cell, solution in split_at_solutions(notebook):
        marks = {"s": solution, "b": "blank" in tags(cell), "c": "check" in tags(cell)}
        order += "".join(mark for mark in marks if marks[mark])
        assert "remove-cell" in tags(cell) or not (marks["b"] or marks["c"])
    assert re.fullmatch("(s|bs+c)*", order)
    checked = [each.is_checked for each in EXERCISES.values() if each.chapter == script.stem]
    assert sum(checked) >= min(2, len(checked))


@each_script
def test_each_assertion_of_a_check_has_a_hint(script):
    checks = [cell.source for cell in jupytext.read(script).cells if "check" in tags(cell)]
    nodes = ast.walk(ast.parse("\n".join(checks)))
    assert not [
        ast.unparse(node) for node in nodes if isinstance(node, ast.Assert) and not node.msg
    ]


def test_each_class_has_homework_that_depends_on_the_seed():
    plan = (ROOT / "book/instructors.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| \d \|.*", plan)
    assert len(rows) == plan.count("| **") >= 4
    for row in rows:
        assert any(EXERCISES[label].is_seeded for label in re.findall(r"\{ref\}`(\S+)`", row)), row


@each_script
def test_no_visible_cell_calls_a_hidden_helper(script):
    hidden = set()
    for cell in code_cells(jupytext.read(script)):
        if tags(cell) & HIDING and "blank" not in tags(cell):
            hidden |= set(functions_defined(cell))
        else:
            hidden -= set(functions_defined(cell))
            nodes = list(ast.walk(ast.parse(cell.source)))
            assert not hidden & {node.id for node in nodes if isinstance(node, ast.Name)}
