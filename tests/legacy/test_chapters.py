"""People edit downloaded chapters, so the first release's are programs written against us."""

import ast
from pathlib import Path

import jupytext
import pytest
from cells import code_cells, run

from rbo_flp.book.publish import parameters
from rbo_flp.resources import ROOT

CHAPTERS = sorted((Path(__file__).parent / "chapters").glob("*.py"))
CHEAP = {"draws": 12, "variant_draws": 3, "workers": 1}
each_chapter = pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)


@each_chapter
def test_imports_resolve(chapter):
    tree = ast.parse(chapter.read_text(encoding="utf-8"))
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    names = {}
    exec(compile(ast.Module(imports, []), chapter.name, "exec"), names)
    assert {alias.asname or alias.name for node in imports for alias in node.names} <= set(names)


@each_chapter
def test_todays_chapter_takes_the_released_parameters(chapter):
    released, today = parameters.declared(chapter), ROOT / "notebooks" / chapter.name
    assert released.keys() <= parameters.declared(today).keys()
    texts = {name: str(value) for name, value in released.items() if value is not None}
    assert parameters.parse(texts, [today]) == {name: released[name] for name in texts}


@pytest.mark.book
@each_chapter
def test_it_still_runs(chapter, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in code_cells(jupytext.read(chapter)):
        run(cell, names, **CHEAP)
    assert any((tmp_path / "outputs" / chapter.stem).iterdir())
