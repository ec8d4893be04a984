import jupytext
import nbformat
import papermill
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from rbo_flp import book
from rbo_flp.book.publish import downloads
from rbo_flp.book.publish.checks import encoded
from rbo_flp.book.publish.myst import Plain

BIBLIOGRAPHY = r"""
@article{two, author = {G{\"u}l, A. and de Wit, B.}, year = {2013}}
@article{three, author = {A. An and B. Bo and C. Cy}, year = {2014}}
"""


@pytest.fixture
def plain(tmp_path, notebook):
    for folder in ("book", "notebooks"):
        (tmp_path / folder).mkdir()
    (tmp_path / "book/references.bib").write_text(BIBLIOGRAPHY)
    (tmp_path / "book/rerun.md").write_text("# Re-running\n\n(seeds)=\n## The seed\n")
    (tmp_path / "_toc.yml").write_text("root: notebooks/risk\nchapters: [file: notebooks/data]")
    (tmp_path / "notebooks/risk.py").write_text(
        "# %% [markdown]\n# # Risk\n#\n# ```{exercise} Two figures\n# :label: same\n# ```\n"
    )
    jupytext.write(notebook, tmp_path / "notebooks/data.py", fmt="py:percent")
    return Plain(tmp_path)


@pytest.mark.parametrize(
    "myst, expected",
    [
        ("{doc}`risk`, {doc}`../book/rerun`, {doc}`it <risk>`", "*Risk*, *Re-running*, it"),
        ("{ref}`same` and {ref}`seeds`", "Exercise 1 and *The seed*"),
        ("{term}`cuts <cut>`, {term}`gap`, {func}`a.b`", "cuts, gap, `a.b`"),
        ("{cite:t}`two` {cite:p}`three`", "Gül and de Wit (2013) (An et al., 2014)"),
        (":::{admonition} Fact 1\n:class: x\nA {term}`cut`.\n:::", "**Fact 1**\n\nA cut."),
        ("````{note}\n```python\n{x}`y`\n```\n````", "**Note**\n\n```python\n{x}`y`\n```"),
        ("(here)=\n## Title", "## Title"),
        ("```{math}\n:label: a\nx < 1\n```", "$$\nx < 1\n$$"),
        ("`{name}` and `x`, $a_{b}$", "`{name}` and `x`, $a_{b}$"),
        ('<a href="risk.html">Fig. 5</a>', "Fig. 5"),
    ],
)
def test_myst_becomes_plain_markdown(plain, myst, expected):
    assert plain(myst) == expected


@pytest.fixture
def notebook():
    def code(source, *tags, **more):
        return new_code_cell(source, metadata={"tags": list(tags)}, **more)

    said = new_output("display_data", {"text/markdown": 'See <a href="risk.html">Risk</a>.'})
    cells = [
        new_markdown_cell("# Title"),
        code("seed = book.SEED  # the draw\ngammas = None", "parameters"),
        code("say()", "remove-input", outputs=[said]),
        new_markdown_cell("```{exercise} One\n:label: a\n\nFind x.\n```"),
        code("x = ...", "blank", "remove-cell"),
        new_markdown_cell("```{solution-start} a\n:class: dropdown\n```\n\nsecret"),
        code("x = 'secret'"),
        new_markdown_cell("secret\n\n```{solution-end}\n```"),
        code("known = 'secret'\nassert x == known, 'Think again.'", "check", "remove-cell"),
        new_markdown_cell(
            "```{exercise} Two\n:label: b\n\nWhy?\n```\n\n```{solution-start} b\n```\n\nsecret\n\n"
            "```{solution-end}\n```\n\n```{exercise} Three\n:label: c\n```\n\n"
            ":::{solution} c\nsecret\n:::\nEnd"
        ),
    ]
    return new_notebook(cells=cells)


def tagged(notebook, tag):
    return next(cell for cell in notebook.cells if tag in cell.metadata.get("tags", []))


def test_an_assignment_has_blanks_and_checks_but_no_answer(notebook, plain):
    assignment = downloads.assignment(notebook, plain)
    nbformat.validate(assignment)
    assert "secret" not in nbformat.writes(assignment)
    assert [cell.source for cell in assignment.cells[-8:]] == [
        "#### Exercise 2 (One)\n\n\nFind x.",
        "x = ...",
        'check_answer("a")',
        "#### Exercise 3 (Two)\n\n\nWhy?",
        "*Write your answer here.*",
        "#### Exercise 4 (Three)",
        "*Write your answer here.*",
        "End",
    ]


def test_a_check_gives_a_hint_and_leaves_no_answer_behind(notebook, plain, capsys):
    assignment, names = downloads.assignment(notebook, plain), {"x": ...}
    exec(tagged(assignment, "hide-input").source, names)
    with pytest.raises(AssertionError, match="Think again") as failure:
        exec(tagged(assignment, "check").source, names)
    assert failure.value._render_traceback_() == ["Not yet. Think again."]
    assert "known" not in names
    names["x"] = "secret"
    exec(tagged(assignment, "check").source, names)
    assert capsys.readouterr().out == "Correct.\n"


def test_a_check_that_was_handed_out_still_works(capsys):
    handed_out = "YXNzZXJ0IHggPT0gMSwgIkhpbnQuIg=="
    with pytest.raises(AssertionError, match="Hint"):
        book.check(handed_out, {"x": 2})
    book.check(handed_out, {"x": 1})
    assert capsys.readouterr().out == "Correct.\n"


def test_progress_in_a_check_costs_no_point(capsys):
    book.check(encoded("import sys; print('compiling', file=sys.stderr)"), {})
    assert capsys.readouterr() == ("compiling\nCorrect.\n", "")


def test_each_exercise_is_worth_a_point_to_nbgrader(notebook, plain):
    marks = [cell.metadata.get("nbgrader") for cell in downloads.assignment(notebook, plain).cells]
    assert [(m["grade_id"], m.get("points"), m["locked"]) for m in marks if m] == [
        ("checks", None, True),
        ("a", 1, True),
        ("b", 1, False),
        ("c", 1, False),
    ]


@pytest.mark.parametrize("make", [downloads.chapter, downloads.assignment])
@pytest.mark.parametrize("repository", ["", "https://example.org/book"])
def test_a_download_begins_with_how_to_install(notebook, plain, make, repository):
    cells = make(notebook, plain, repository).cells
    assert "python3 run.py lab" in cells[0].source and repository in cells[0].source
    assert ("%pip install" in cells[1].source) == bool(repository)


def test_a_chapter_has_solutions_but_no_blanks(notebook, plain):
    chapter = downloads.chapter(notebook, plain)
    nbformat.validate(chapter)
    *_, hidden, solution = [cell for cell in chapter.cells if cell.cell_type == "code"]
    assert solution.source == "x = 'secret'"
    assert hidden.metadata.jupyter.source_hidden
    assert hidden.outputs[0].data["text/markdown"] == "See Risk."
    assert "**Solution to Exercise 2 (One)**" in nbformat.writes(chapter)


@pytest.mark.parametrize(
    "given, gammas", [("0,1,2", [0, 1, 2]), (1, [1]), ([3], [3]), (None, None)]
)
def test_papermills_text_becomes_a_list(notebook, plain, tmp_path, given, gammas):
    chapter = downloads.chapter(downloads.with_seed(notebook, 5), plain)
    path, names = tmp_path / "chapter.ipynb", {}
    nbformat.write(chapter, path)
    cells = papermill.execute_notebook(path, None, {"gammas": given}, prepare_only=True).cells
    for cell in [cell for cell in cells if cell.cell_type == "code"][:3]:
        exec(cell.source, names)
    assert (names["gammas"], names["seed"]) == (gammas, 5)
