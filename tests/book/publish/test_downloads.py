import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from rbo_flp.book.publish import downloads
from rbo_flp.book.publish.myst import Plain

BIBLIOGRAPHY = r"""
@article{two, author = {G{\"u}l, A. and de Wit, B.}, year = {2013}}
@article{three, author = {A. An and B. Bo and C. Cy}, year = {2014}}
"""


@pytest.fixture
def plain(tmp_path):
    for folder in ("book", "notebooks"):
        (tmp_path / folder).mkdir()
    (tmp_path / "book/references.bib").write_text(BIBLIOGRAPHY)
    (tmp_path / "book/rerun.md").write_text("# Re-running\n\n(seeds)=\n## The seed\n")
    (tmp_path / "notebooks/risk.py").write_text(
        "# %% [markdown]\n# # Risk\n#\n# ```{exercise} Two figures\n# :label: same\n# ```\n"
    )
    return Plain(tmp_path)


@pytest.mark.parametrize(
    "myst, expected",
    [
        ("{doc}`risk`, {doc}`../book/rerun`, {doc}`it <risk>`", "*Risk*, *Re-running*, it"),
        ("{ref}`same` and {ref}`seeds`", "*Two figures* and *The seed*"),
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

    said = new_output("display_data", {"text/markdown": "See {doc}`risk`."})
    cells = [
        new_markdown_cell("# Title"),
        code("say()", "remove-input", outputs=[said]),
        new_markdown_cell("```{exercise} One\n:label: a\n\nFind x.\n```"),
        code("x = ...", "blank", "remove-cell"),
        new_markdown_cell("```{solution-start} a\n:class: dropdown\n```\n\nsecret"),
        code("x = 'secret'"),
        new_markdown_cell("secret\n\n```{solution-end}\n```"),
        code("assert x != ...", "check", "remove-cell"),
        new_markdown_cell(
            "```{exercise} Two\n:label: b\n\nWhy?\n```\n\n```{solution-start} b\n```\n\nsecret\n\n"
            "```{solution-end}\n```\n\n```{exercise} Three\n```\n\n"
            ":::{solution} c\nsecret\n:::\nEnd"
        ),
    ]
    return new_notebook(cells=cells)


def test_an_assignment_has_blanks_and_checks_but_no_solution(notebook, plain):
    assignment = downloads.assignment(notebook, plain)
    nbformat.validate(assignment)
    assert [cell.source for cell in assignment.cells[3:]] == [
        "#### Exercise: One\n\n\nFind x.",
        "x = ...",
        'assert x != ...\nprint("Correct.")',
        "#### Exercise: Two\n\n\nWhy?",
        "*Write your answer here.*",
        "#### Exercise: Three",
        "*Write your answer here.*",
        "End",
    ]


def test_a_chapter_has_solutions_but_no_blanks(notebook, plain):
    chapter = downloads.chapter(notebook, plain, "https://example.org/book")
    nbformat.validate(chapter)
    install, hidden, solution = [cell for cell in chapter.cells if cell.cell_type == "code"]
    assert "git+https://example.org/book" in install.source and solution.source == "x = 'secret'"
    assert hidden.metadata.jupyter.source_hidden
    assert hidden.outputs[0].data["text/markdown"] == "See *Risk*."
