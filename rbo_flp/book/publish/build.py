"""`rbo-flp book`."""

import json
import os
import re
import subprocess
import sys
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from rbo_flp.book.publish.folder import Folder, files_under
from rbo_flp.book.publish.progress import Bar
from rbo_flp.problem.errors import InputError, SolveError
from rbo_flp.resources import PACKAGE, ROOT

_BOOK = ["jupyter_book", "papermill", "jupytext", "seaborn", "joblib"]
_NEEDED = {"book": _BOOK, "lab": [*_BOOK, "jupyterlab"]}
_HTML = Path("_build", "html")
_PAGES, _SOURCES = "the pages", "the sources"  # parts of --out, besides single notebooks


def require(extra: str, for_pages: bool = False) -> None:
    """Say what is amiss now, not after the notebooks have run."""
    cure = (
        f'Install this package again with its {extra} extra; in a clone: pip install ".[{extra}]"'
    )
    if missing := [name for name in _NEEDED[extra] if not find_spec(name)]:
        raise InputError(f"The {extra} needs {', '.join(missing)}. {cure}")
    if for_pages and not (found := version("jupyter-book")).startswith("1."):
        raise InputError(
            f"The book needs Jupyter Book 1, which is built on Sphinx, but version {found} is "
            f"installed. {cure}"
        )


def build(out: Path | None, only: list[str], texts: dict[str, str]) -> int:
    require("book", for_pages=not only)
    from rbo_flp.book.publish import notebooks, parameters

    available = {script.stem: script for script in notebooks.scripts(ROOT)}
    names = list(dict.fromkeys(Path(name).stem for name in only)) or list(available)
    if unknown := [name for name in names if name not in available]:
        raise InputError(f"There is no notebook {unknown[0]!r}. There are: {', '.join(available)}.")
    values = parameters.parse(texts, [available[name] for name in names])

    root, folder = _places(out.expanduser() if out else None)
    if folder and only:
        for name in names:
            folder.check(name, [f"{name}.ipynb"])
    elif folder:
        folder.check(_PAGES, ["index.html"])

    scripts = [root / "notebooks" / f"{name}.py" for name in names]
    executed = notebooks.execute_all(scripts, values)
    if unchanged := [script.stem for script in scripts if script not in executed]:
        print(f"{', '.join(unchanged)}: unchanged", file=sys.stderr)

    if only:
        for script in scripts:
            print(_hand_over(script, folder) if folder else script.with_suffix(".ipynb"))
        return 0
    _build_pages(root, values)
    if folder:
        folder.write(_PAGES, files_under(root / _HTML))
    print(f"The book is at {(folder.path if folder else root / _HTML) / 'index.html'}")
    return 0


def _places(out: Path | None) -> tuple[Path, Folder | None]:
    """Where the book is built, and where it is then copied."""
    if PACKAGE.parent.samefile(ROOT):
        return ROOT, Folder(out) if out and out.resolve() != ROOT / _HTML else None
    folder = Folder(out or _HTML)  # an installed package is not a place to write in
    sources = files_under(ROOT, ".sources/")
    folder.write(_SOURCES, {k: v for k, v in sources.items() if not k.startswith(".sources/data/")})
    return folder.path.resolve() / ".sources", folder


def _hand_over(script: Path, folder: Folder) -> Path:
    """Copy one executed notebook, in plain Markdown, with its figures and tables."""
    import nbformat

    from rbo_flp.book.publish import cache, downloads, myst

    name = script.stem
    executed = nbformat.read(script.with_suffix(".ipynb"), 4)
    notebook, files = (
        downloads.chapter(executed, myst.Plain(ROOT)),
        cache.saved_files(executed, script),
    )
    folder.write(name, files | {f"{name}.ipynb": nbformat.writes(notebook).encode()})
    return folder.path / f"{name}.ipynb"


def _build_pages(root: Path, values: dict[str, Any]) -> None:
    from rbo_flp.book.publish.extension import PARAMETERS

    jupyter_book = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    command = [*jupyter_book, "build", str(root), "--all", "-W", "--keep-going"]
    with (
        Bar("Pages    ", 200) as bar,
        subprocess.Popen(
            command,
            env=os.environ | {PARAMETERS: json.dumps(values), "PYTHONUTF8": "1"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        ) as sphinx,
    ):
        log = []
        for line in sphinx.stdout or ():
            log.append(line)
            if step := re.search(r"(reading|writing) (?:sources|output).*\[ *(\d+)%\]", line):
                bar.show(int(step[2]) + 100 * (step[1] == "writing"), "")
    if sphinx.returncode:
        faults = [line for line in log if re.search("WARNING|ERROR|CRITICAL", line)]
        print("".join(faults or log[-40:]), file=sys.stderr)
        raise SolveError("The notebooks ran, but the HTML build failed; the reason is above.")
