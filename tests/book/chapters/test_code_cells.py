"""Rules that every chapter's code keeps. None of these tests runs a chapter."""

import ast
import re
from importlib import import_module

import jupytext
import pytest

from rbo_flp import book
from rbo_flp.book.publish import notebooks
from rbo_flp.resources import ROOT

WIDTH = 80  # what fits on a page of the book
STABLE = {"rbo_flp", "rbo_flp.ccg", "rbo_flp.plots", "rbo_flp.book"}


@pytest.fixture(params=notebooks.scripts(ROOT), ids=lambda script: script.stem)
def code(request):
    cells = jupytext.read(request.param).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "code")


def nodes(code, kind):
    return [node for node in ast.walk(ast.parse(code)) if isinstance(node, kind)]


def is_stable(module, name):
    if f"{module}.{name}" in STABLE:
        return True
    return module in STABLE and name in import_module(module).__all__


def test_code_fits_the_page(code):
    # Ruff cannot tell a comment from a Markdown paragraph, which is one long line.
    too_long = [line for line in code.splitlines() if len(line) > WIDTH]
    assert not too_long, "\n".join(too_long)


def test_only_stable_names_are_used(code):
    modules = {alias.name for node in nodes(code, ast.Import) for alias in node.names}
    assert {module for module in modules if module.startswith("rbo_flp")} <= STABLE

    used = {
        (node.module, alias.name)
        for node in nodes(code, ast.ImportFrom)
        for alias in node.names
        if node.module.startswith("rbo_flp")
    }
    homes = {"rbo": "rbo_flp"} | {name: f"rbo_flp.{name}" for name in ("ccg", "plots", "book")}
    for node in nodes(code, ast.Attribute):
        owner = getattr(node.value, "id", None)
        if owner in homes:
            used.add((homes[owner], node.attr))
    assert sorted(f"{module}.{name}" for module, name in used if not is_stable(module, name)) == []


def test_the_default_seed_is_never_written_as_a_number(code):
    assert not re.findall(
        rf"(?im)^.*(?:seed|rng|generate).*(?<![\w.]){book.SEED}\b(?!\.\d).*", code
    )


def test_computed_text_has_no_myst(code):
    # JupyterLab shows an output's roles and directives raw.
    role = r"\{+(?:doc|ref|numref|term|eq|cite(?::\w+)?|math|download)\}+`|(?:```|:::)\{"
    assert not re.findall(rf".*(?:{role}).*", code)


@pytest.mark.parametrize("module", sorted(STABLE))
def test_every_stable_name_exists_and_is_documented(module):
    page, home = (ROOT / "book" / "api.md").read_text("utf-8"), import_module(module)
    for name in home.__all__:
        assert hasattr(home, name) and re.search(rf"{module}\.{name}\b|`{name}`", page), name
