"""The Sphinx extension that executes the notebooks, and adds what readers download."""

import base64
import hashlib
import json
import os
import shutil
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx_exercise.nodes import exercise_enumerable_node

from rbo_flp.book.publish import downloads
from rbo_flp.book.publish.cache import saved_files
from rbo_flp.book.publish.exercises import chapter_names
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
    app.connect("doctree-read", _describe_figures)
    app.connect("doctree-read", _link_assignment)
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


def _list_assignments(app: Any, page: str, source: list[str]) -> None:
    """On the instructors' page, which also names each exercise by its number and title."""
    if ASSIGNMENTS not in source[0]:
        return
    root = Path(app.srcdir)
    plain, rows = Plain(root), ["| Chapter | Exercises |", "|---|---|"]
    for name in chapter_names(root):
        app.env.note_dependency(str(root / "notebooks" / f"{name}.py"))
        lines = [
            f"{{ref}}`{each.label}`" + ", checked" * each.is_checked + ", seeded" * each.is_seeded
            for each in plain.exercises_of(name)
        ]
        if lines:
            chapter = f"{{doc}}`/notebooks/{name}`<br>({_link(name, 'download')})"
            rows.append(f"| {chapter} | {'<br>'.join(lines)} |")
    source[0] = source[0].replace(ASSIGNMENTS, "\n".join(rows))
    for label, exercise in plain.exercises.items():
        source[0] = source[0].replace(f"{{ref}}`{label}`", f"{{ref}}`{exercise.name} <{label}>`")


def _describe_figures(app: Any, doctree: Any) -> None:
    """MyST-NB takes one alt text for a whole cell. Give each figure, known by its hash, its own."""
    source = Path(app.env.doc2path(app.env.docname))
    if source.suffix != ".ipynb":
        return
    images = {Path(image["uri"]).stem: image for image in doctree.findall(nodes.image)}
    for cell in nbformat.read(source, 4).cells:
        for output in cell.get("outputs", []):
            if options := output.get("metadata", {}).get("image/png"):
                name = hashlib.sha256(base64.b64decode(output.data["image/png"])).hexdigest()
                if name in images:
                    images[name].attributes |= {key: str(value) for key, value in options.items()}


def _link_assignment(app: Any, doctree: Any) -> None:
    """Above a chapter's first exercise."""
    first = doctree.next_node(exercise_enumerable_node)
    if first is not None:
        link = _link(Path(app.env.docname).name, "Download the assignment")
        text = f"<p>{link}: this chapter without its solutions, as a notebook with checks.</p>"
        first.parent.insert(first.parent.index(first), nodes.raw("", text, format="html"))


def _link(name: str, text: str) -> str:
    return f'<a href="../assignments/{name}.ipynb" download>{text}</a>'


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
    for name in chapter_names(root):
        notebook = nbformat.read(root / "notebooks" / f"{name}.ipynb", 4)
        for file, data in saved_files(notebook, root / "notebooks" / name).items():
            target = html / "notebooks" / file
            write_files(target.parent, {target.name: data})
        chapter = downloads.chapter(notebook, plain, repository())
        nbformat.write(chapter, html / "_sources" / "notebooks" / f"{name}.ipynb")
        if plain.exercises_of(name):
            assignment = downloads.assignment(notebook, plain, repository())
            nbformat.write(assignment, html / "assignments" / f"{name}.ipynb")
    if repository():  # what Binder installs; its default Python is too old for us
        (html / "requirements.txt").write_text(f"rbo-flp[book] @ git+{repository()}\n")
        (html / "runtime.txt").write_text("python-3.11\n")
