"""The Sphinx extension that executes the notebooks, and adds what readers download."""

import json
import os
import re
import shutil
from pathlib import Path
from typing import Any

import nbformat

from rbo_flp.book.publish import downloads
from rbo_flp.book.publish.cache import saved_files
from rbo_flp.book.publish.myst import Plain
from rbo_flp.book.publish.notebooks import execute_all, scripts
from rbo_flp.output.writing import write_files

PARAMETERS = "RBO_FLP_PARAMETERS"  # JSON, from `rbo-flp book`
REPOSITORY = "RBO_FLP_REPOSITORY"  # the repository's URL, which turns on Binder and Colab
ASSIGNMENTS = "<!-- the build lists the assignments here -->"


def repository() -> str:
    return os.environ.get(REPOSITORY, "").rstrip("/")


def setup(app: Any) -> dict[str, Any]:
    app.connect("config-inited", _before, priority=100)
    app.connect("source-read", _list_assignments)
    app.connect("html-page-context", _without_thebe, priority=900)
    app.connect("build-finished", _after)
    return {"parallel_read_safe": True}


def _before(app: Any, config: Any) -> None:
    execute_all(scripts(Path(app.srcdir)), json.loads(os.environ.get(PARAMETERS, "{}")))
    if repository():
        # Only scripts are committed, so the buttons open the notebooks of the published book.
        config.html_theme_options |= {
            "repository_url": repository(),
            "repository_branch": "gh-pages",
            "path_to_docs": "_sources",
            "use_repository_button": True,
            "launch_buttons": {
                "notebook_interface": "jupyterlab",
                "binderhub_url": "https://mybinder.org",
                "colab_url": "https://colab.research.google.com",
            },
        }


def _chapters(app: Any) -> dict[str, Any]:
    """The executed notebooks, in the order of the contents."""
    root = Path(app.srcdir)
    names = re.findall(r"notebooks/(\w+)", (root / "_toc.yml").read_text(encoding="utf-8"))
    return {name: nbformat.read(root / "notebooks" / f"{name}.ipynb", 4) for name in names}


def _list_assignments(app: Any, page: str, source: list[str]) -> None:
    if ASSIGNMENTS not in source[0]:
        return
    rows = ["| Chapter | Exercises | Checked | Assignment |", "|---|--:|--:|---|"]
    for name, notebook in _chapters(app).items():
        exercises, checked = downloads.count_exercises(notebook)
        if exercises:
            link = f'<a href="../assignments/{name}.ipynb" download>download</a>'
            rows.append(f"| {{doc}}`/notebooks/{name}` | {exercises} | {checked} | {link} |")
    source[0] = source[0].replace(ASSIGNMENTS, "\n".join(rows))


def _without_thebe(app: Any, page: str, template: str, context: Any, doctree: Any) -> None:
    """The theme includes Thebe twice, which is a script error, and the book does not use it."""
    context["script_files"] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes}"
    ]


def _after(app: Any, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    root, html = Path(app.srcdir), Path(app.outdir)
    plain = Plain(root)
    (html / "assignments").mkdir(exist_ok=True)
    shutil.rmtree(html / "notebooks" / "outputs", ignore_errors=True)
    for name, notebook in _chapters(app).items():
        for file, data in saved_files(notebook, root / "notebooks" / name).items():
            target = html / "notebooks" / file
            write_files(target.parent, {target.name: data})
        chapter = downloads.chapter(notebook, plain, repository())
        nbformat.write(chapter, html / "_sources" / "notebooks" / f"{name}.ipynb")
        if any(downloads.count_exercises(notebook)):
            assignment = downloads.assignment(notebook, plain, repository())
            nbformat.write(assignment, html / "assignments" / f"{name}.ipynb")
    if repository():  # what Binder installs; its default Python is too old for us
        (html / "requirements.txt").write_text(f"rbo-flp[book] @ git+{repository()}\n")
        (html / "runtime.txt").write_text("python-3.11\n")
