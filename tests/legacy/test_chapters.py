"""People edit downloaded chapters, so every release's are programs written against us."""

import ast
from inspect import ismodule
from pathlib import Path

import jupytext
import pytest
from cells import code_cells, run, tags

from rbo_flp.book.publish import parameters
from rbo_flp.resources import ROOT

CHAPTERS = sorted(Path(__file__).parent.glob("release_*/chapters/*.py"))
CHEAP = {"draws": 12, "variant_draws": 3, "workers": 1}
each_chapter = pytest.mark.parametrize(
    "chapter", CHAPTERS, ids=lambda path: f"{path.parts[-3]}-{path.stem}"
)


@each_chapter
def test_imports_resolve(chapter):
    tree = ast.parse(chapter.read_text(encoding="utf-8"))
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    assigned = {
        node.id
        for node in ast.walk(tree)
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    }
    names = {}
    exec(compile(ast.Module(imports, []), chapter.name, "exec"), names)
    for node in ast.walk(tree):  # such as `table3.findings`
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) not in assigned:
            module = names.get(getattr(node.value, "id", ""))
            assert not ismodule(module) or hasattr(module, node.attr), ast.unparse(node)
    assert {alias.asname or alias.name for node in imports for alias in node.names} <= set(names)


@each_chapter
def test_todays_chapter_takes_the_released_parameters(chapter):
    released, today = parameters.declared(chapter), ROOT / "notebooks" / chapter.name
    assert released.keys() <= parameters.declared(today).keys()
    texts = {name: str(value) for name, value in released.items() if value not in (None, [])}
    assert parameters.parse(texts, [today]) == {name: released[name] for name in texts}


@pytest.mark.slow
@each_chapter
def test_it_still_runs(chapter, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in code_cells(jupytext.read(chapter)):
        if "blank" not in tags(cell):
            run(cell, names, **CHEAP)
    if ".figure(" in chapter.read_text(encoding="utf-8"):
        assert any((tmp_path / "outputs" / chapter.stem).iterdir())
