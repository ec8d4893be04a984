"""The Sphinx extension that lets plain `jupyter-book build .` execute the notebooks."""

import json
import os
import shutil
from pathlib import Path
from typing import Any

from rbo_flp.publish.notebooks import execute, scripts

PARAMETERS = "RBO_FLP_PARAMETERS"  # JSON, from `rbo-flp book`
REPOSITORY = "RBO_FLP_REPOSITORY"  # the repository's URL, which turns on Binder and Colab


def repository() -> str:
    return os.environ.get(REPOSITORY, "").rstrip("/")


def setup(app: Any) -> dict[str, Any]:
    app.connect("config-inited", _before, priority=100)
    app.connect("html-page-context", _without_thebe, priority=900)
    app.connect("build-finished", _after)
    return {"parallel_read_safe": True}


def _before(app: Any, config: Any) -> None:
    for script in scripts(Path(app.srcdir)):
        execute(script, json.loads(os.environ.get(PARAMETERS, "{}")), repository())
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
    source, target = (Path(root) / "notebooks" / "outputs" for root in (app.srcdir, app.outdir))
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(source, target, ignore=shutil.ignore_patterns("checkpoints"))
    if repository():  # what Binder installs
        (Path(app.outdir) / "requirements.txt").write_text(f"rbo-flp[book] @ git+{repository()}\n")
