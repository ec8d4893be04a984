"""`rbo-flp lab` and `rbo-flp assignments`, on a small book of their own."""

import csv
import re
import shlex

import nbformat
import pytest
from papermill.cli import papermill

from rbo_flp.book.publish import teaching
from rbo_flp.cli import main
from rbo_flp.resources import ROOT

SCRIPT = """# %% [markdown]
# # Tiny

# %% tags=["parameters"]
seed = 1  # the draw
gammas = None

# %%
print(seed, gammas)

# %% [markdown]
# ```{exercise} Square it
# :label: square
# ```

# %% tags=["blank", "remove-cell"]
square = ...

# %% [markdown]
# ```{solution-start} square
# ```

# %%
square = seed * seed
print("It is", square)

# %% [markdown]
# ```{solution-end}
# ```

# %% tags=["check", "seeded", "remove-cell"]
assert square == seed**2, "Multiply."
assert seed != 13, "Unlucky."
"""


@pytest.fixture(autouse=True)
def small_book(tmp_path, monkeypatch):
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "notebooks/tiny.py").write_text(SCRIPT)
    (tmp_path / "_toc.yml").write_text("root: notebooks/tiny")
    monkeypatch.setattr(teaching, "ROOT", tmp_path)
    monkeypatch.setattr(teaching, "open_lab", lambda out, options: None)
    monkeypatch.chdir(tmp_path)


def test_the_lab_keeps_a_students_work_and_renews_the_rest(tmp_path):
    assert main(["lab"]) == 0
    chapter, work = tmp_path / "lab/chapters/tiny.ipynb", tmp_path / "lab/assignments/tiny.ipynb"
    work.write_text("my answers")
    (tmp_path / "notebooks/tiny.py").write_text(SCRIPT.replace("Square it", "Square the seed"))
    for _ in range(2):
        assert main(["lab"]) == 0
        assert work.read_text() == "my answers" and "Square the seed" in chapter.read_text()
    work.unlink()
    assert main(["lab"]) == 0 and "Exercise 1 (Square the seed)" in work.read_text()


def test_each_seed_has_its_assignment_and_its_line_in_the_key(tmp_path):
    for seed in ("12", "3"):  # the second run keeps the key of the first
        assert main(["assignments", "--seeds", seed]) == 0
        handout = (tmp_path / f"assignments/students/seed-{seed}/tiny.ipynb").read_text()
        assert f"seed = {seed}  # the draw" in handout
        assert "It is" not in handout and "seed**2" not in handout
    key = (tmp_path / "assignments/key.csv").read_text("utf-8-sig")
    assert list(csv.reader(key.splitlines())) == [
        ["seed", "exercise", "answer"],
        ["3", "Exercise 1 (Square it)", "It is 9"],
        ["12", "Exercise 1 (Square it)", "It is 144"],
    ]


def test_a_seed_that_breaks_a_check_is_not_handed_out(tmp_path, capfd):
    assert main(["assignments", "--seeds", "13"]) == 1
    assert "Unlucky" in capfd.readouterr().err
    assert not (tmp_path / "assignments/students").exists()


def test_a_chapter_without_a_seeded_exercise_is_refused(capfd):
    assert main(["assignments", "--seeds", "1", "--only", "index"]) == 2
    assert "Choose from: tiny" in capfd.readouterr().err


def test_the_manuals_papermill_command_works(tmp_path):
    assert main(["lab"]) == 0
    manual = (ROOT / "book/rerun.md").read_text("utf-8")
    _, out, *options = shlex.split(re.findall(r"(?m)^papermill (.+)", manual)[0])
    papermill(["lab/chapters/tiny.ipynb", out, *options], standalone_mode=False)
    printed = [o.text for cell in nbformat.read(out, 4).cells for o in cell.get("outputs", [])]
    assert printed == ["7 [0, 1, 2]\n", "It is 49\n"]
