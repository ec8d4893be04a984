"""`rbo-flp book` on a small book of its own."""

import json
import os
import shutil

import nbformat
import pytest
from known import INPUTS

import rbo_flp as rbo
from rbo_flp import resources
from rbo_flp.book.publish import build, cache, notebooks, parameters
from rbo_flp.book.publish.cache import Executed
from rbo_flp.book.publish.folder import Folder
from rbo_flp.book.publish.progress import NotebookProgress
from rbo_flp.cli import main
from rbo_flp.resources import ROOT

SCRIPT = """# %% [markdown]
# # Tiny

# %% tags=["parameters"]
seed = 1
instance = None
read_options = {}

# %%
import pathlib, sys

print("one", end=" ", flush=True)
print("line", flush=True)
print("rbo-flp: compiling the solver, once.", file=sys.stderr)
pathlib.Path("outputs/tiny").mkdir(parents=True, exist_ok=True)
pathlib.Path(f"outputs/tiny/{seed}.csv").touch()
"""


@pytest.fixture
def script(tmp_path, monkeypatch):
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "notebooks/tiny.py").write_text(SCRIPT)
    monkeypatch.setattr(build, "ROOT", tmp_path)
    monkeypatch.setattr(build, "PACKAGE", tmp_path / "rbo_flp")
    return tmp_path / "notebooks/tiny.py"


def book(*arguments):
    return main(["book", "--only", "tiny", *map(str, arguments)])


def add_cell(path):
    notebook = nbformat.read(path, 4)
    notebook.cells.append(nbformat.v4.new_markdown_cell("My notes"))
    nbformat.write(notebook, path)


def pretend_to_run(script, values):
    executed = Executed(script, values)
    executed.save(nbformat.v4.new_notebook(), set())
    assert Executed(script, values).is_current()


def test_a_build_is_quiet_cached_and_keeps_edits(script, tmp_path, capfd):
    out, executed = tmp_path / "out", script.with_suffix(".ipynb")
    assert book("--out", out) == 0
    assert "eavesdrop" not in capfd.readouterr().err
    assert [output.text for output in nbformat.read(executed, 4).cells[-1].outputs] == [
        "one line\n"
    ]
    assert book("--out", out) == 0 and "unchanged" in capfd.readouterr().err

    for folder in (out, script.parent):
        (folder / "outputs/tiny/mine.txt").touch()
    assert book("--out", out, "-p", "seed", 2) == 0
    for folder in (out, script.parent):
        assert sorted(os.listdir(folder / "outputs/tiny")) == ["2.csv", "mine.txt"]

    for edited, options in [(out / "tiny.ipynb", ["--out", out]), (executed, [])]:
        add_cell(edited)
        for seed in (2, 3):
            assert book(*options, "-p", "seed", seed) == 2
            assert "tiny.ipynb" in capfd.readouterr().err and "My notes" in edited.read_text()


@pytest.mark.parametrize("theirs", ["index.html", "tiny.ipynb", "outputs/notes.txt"])
def test_someone_elses_folder_is_refused_before_solving(script, tmp_path, theirs):
    (tmp_path / "out/outputs").mkdir(parents=True)
    (tmp_path / "out" / theirs).write_text("mine")
    assert book("--out", tmp_path / "out") == 2
    assert (tmp_path / "out" / theirs).read_text() == "mine"
    assert not script.with_suffix(".ipynb").exists()


def test_an_unwritable_folder_is_refused_before_solving(script, tmp_path, monkeypatch, capfd):
    assert book("--out", script / "out") == 2 and "in the way" in capfd.readouterr().err

    def denied(*_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(os, "replace", denied)  # modes would not stop an administrator
    assert book("--out", tmp_path / "out") == 2 and "Cannot write" in capfd.readouterr().err
    assert not script.with_suffix(".ipynb").exists()


def test_only_our_unchanged_files_are_replaced_or_removed(tmp_path):
    Folder(tmp_path).write("pages", {"a/kept": b"1", "old": b"1", "old-edited": b"1"})
    for name in ("old-edited", "theirs"):
        (tmp_path / name).write_bytes(b"mine")
    with pytest.raises(rbo.InputError, match="theirs"):
        Folder(tmp_path).write("pages", {"a/kept": b"2", "theirs": b"2"})
    assert (tmp_path / "a/kept").read_bytes() == b"1"
    Folder(tmp_path).write("pages", {"a/kept": b"2"})
    left = {p.name: p.read_bytes() for p in tmp_path.rglob("[!.]*") if p.is_file()}
    assert left == {"kept": b"2", "old-edited": b"mine", "theirs": b"mine"}


def test_a_notebook_of_the_first_release_is_set_aside(script):
    old = json.dumps(nbformat.v4.new_notebook(metadata={"rbo_flp": ["a", "b", "c"]}))
    script.with_suffix(".ipynb").write_text(old)
    assert not Executed(script, {}).is_current()
    assert (script.parent / "outputs/earlier/tiny.ipynb").read_text() == old


@pytest.mark.parametrize(
    "name, text",
    [
        ("read_options", '{costs: "~/mine/costs.csv", decimal: "."}'),
        ("read_options", "{costs: mine/costs.csv}"),
        ("instance", "~/mine"),
        ("instance", "mine"),
    ],
)
def test_a_changed_input_is_run_again(script, tmp_path, monkeypatch, name, text):
    shutil.copytree(INPUTS / "clean", tmp_path / "mine")
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.chdir(tmp_path)
    values = parameters.parse({name: text}, [script])
    monkeypatch.chdir(script.parent)
    source = values.get("instance", INPUTS / "clean")
    assert rbo.read_instance(source, **values.get("read_options", {})).cost[0, 0] == 4.5
    pretend_to_run(script, values)
    (tmp_path / "mine/costs.csv").write_text("changed")
    assert not Executed(script, values).is_current()


def test_a_workbook_is_found_and_watched_through_one_of_its_sheets(script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    workbook = tmp_path / "c.xlsx"
    workbook.write_text("1")
    values = parameters.parse({"read_options": "{costs: 'c.xlsx#Km', customers: Shops}"}, [script])
    assert values["read_options"] == {"costs": f"{workbook}#Km", "customers": "Shops"}
    pretend_to_run(script, values)
    workbook.write_text("2")
    assert not Executed(script, values).is_current()


def test_a_file_named_in_the_script_is_watched_too(script, tmp_path):
    script.write_text(SCRIPT.replace("options = {}", 'options = {"costs": "../c.csv"}'))
    (tmp_path / "c.csv").write_text("1")
    pretend_to_run(script, {})
    (tmp_path / "c.csv").write_text("2")
    assert not Executed(script, {}).is_current()


def test_a_failing_notebook_names_its_cell_and_stops_the_others(tmp_path):
    (tmp_path / "broken.py").write_text("# %%\nx = 1  # the longer runs first\n\n# %%\ny = x / 0\n")
    (tmp_path / "endless.py").write_text("# %%\nimport time\ntime.sleep(1e6)\n")
    with pytest.raises(rbo.SolveError, match="broken.py.*cell 2.*y = x / 0.*ZeroDivisionError"):
        notebooks.execute_all(sorted(tmp_path.glob("*.py")), {})
    assert not list(tmp_path.glob("*.ipynb"))


def test_progress_follows_a_cells_own_bar():
    watch = NotebookProgress("study", 9)
    watch.write(
        "\rdraws:   4%|▍   | 40/1000 [00:01<00:30]\rdraws:   5%|▍   | 52/1000 [00:01<00:30]"
    )
    assert str(watch) == "study 52/1000"


def test_parameters_take_their_declared_types():
    texts = {"recompute": "false", "gammas": "0,2", "penalty": "1e3", "read_options": "{a: 1}"}
    values = {"recompute": False, "gammas": [0, 2], "penalty": 1000.0, "read_options": {"a": 1}}
    assert parameters.parse(texts, notebooks.scripts(ROOT)) == values


@pytest.mark.parametrize(
    "name, text, value",
    [
        ("read_options", "{cost_per_km: 12e-1}", {"cost_per_km": 1.2}),
        ("read_options", "{scale: {demand: 1e3}}", {"scale": {"demand": 1000.0}}),
        ("read_options", "{where: {site: '1e3'}}", {"where": {"site": "1e3"}}),
        ("fig3_penalties", "[12e-1, 2]", [1.2, 2]),
        ("protected", "010,No,Milton Keynes", ["010", "No", "Milton Keynes"]),
    ],
)
def test_numbers_are_numbers_and_ids_are_text(name, text, value):
    assert parameters.parse({name: text}, notebooks.scripts(ROOT)) == {name: value}


@pytest.mark.parametrize(
    "name, text",
    [("gammas", "0-3"), ("gammas", ""), ("seed", "1.5"), ("recompute", "2"), ("read_options", "{")],
)
def test_a_value_of_the_wrong_kind_is_refused(name, text):
    with pytest.raises(rbo.InputError, match=f"{name} must be"):
        parameters.parse({name: text}, notebooks.scripts(ROOT))


def test_jupyter_book_2_is_refused_before_solving(script, monkeypatch, capfd):
    monkeypatch.setattr(build, "version", lambda name: "2.1.0")
    assert main(["book"]) == 2 and "needs Jupyter Book 1" in capfd.readouterr().err
    assert not script.with_suffix(".ipynb").exists()
    monkeypatch.setattr(notebooks, "execute_all", lambda scripts, values: scripts)
    assert book() == 0  # one notebook needs no Sphinx


def test_a_notebook_of_an_earlier_release_is_simply_out_of_date(script, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(cache, "source_files", list)
        pretend_to_run(script, {})
    assert not Executed(script, {}).is_current()


def test_a_changed_template_is_run_again(script, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "PACKAGE", tmp_path)
    (tmp_path / "output").mkdir()
    pretend_to_run(script, {})
    (tmp_path / "output/report.html").write_text("changed")
    assert not Executed(script, {}).is_current()


def test_the_chapters_in_a_wheel_are_not_its_code(tmp_path, monkeypatch):
    (tmp_path / "_bundle/notebooks").mkdir(parents=True)
    for name in ("api.py", "_bundle/notebooks/risk.py"):
        (tmp_path / name).touch()
    monkeypatch.setattr(resources, "PACKAGE", tmp_path)
    assert resources.source_files() == [tmp_path / "api.py"]
