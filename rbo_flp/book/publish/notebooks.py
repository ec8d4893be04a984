"""Jupytext scripts to executed notebooks, through papermill, several at a time."""

import logging
import re
import tempfile
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from importlib import import_module
from pathlib import Path
from typing import Any

import joblib
import jupytext
import nbformat
import papermill
from nbclient.exceptions import DeadKernelError

from rbo_flp.book.publish.cache import Executed
from rbo_flp.book.publish.downloads import KERNEL
from rbo_flp.book.publish.kernel import kill_kernels
from rbo_flp.book.publish.parameters import declared
from rbo_flp.book.publish.progress import Bar, NotebookProgress
from rbo_flp.problem.errors import InputError, SolveError

MOST_AT_ONCE = 4
_COMPILING = re.compile(r"rbo-flp: compiling.*\n?")  # for whoever waits, not for the reader


def scripts(root: Path) -> list[Path]:
    return sorted((root / "notebooks").glob("*.py"))


def execute_all(scripts: list[Path], parameters: dict[str, Any]) -> list[Path]:
    """Run those of `scripts` whose notebooks are out of date, and return them."""
    # The longest go first. One that has workers of its own goes last, to use the idle cores.
    ordered = sorted(scripts, key=lambda s: ("workers" in declared(s), -s.stat().st_size))
    notebooks = [Executed(script, parameters) for script in ordered]
    stale = [notebook for notebook in notebooks if not notebook.is_current()]
    if stale:
        import_module("matplotlib.font_manager")  # lists the fonts once, and not in each chapter
        # Timings that are to be recorded need the machine to themselves.
        recording = any(value for name, value in parameters.items() if "recompute" in name)
        _run_together(stale, 1 if recording else min(joblib.cpu_count(), MOST_AT_ONCE))
    return [notebook.script for notebook in stale]


def _run_together(notebooks: list[Executed], workers: int) -> None:
    watches = [
        NotebookProgress(n.script.stem, len(jupytext.read(n.script).cells)) for n in notebooks
    ]
    total = sum(watch.cells for watch in watches)
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # failures are raised instead
    with Bar("Notebooks", total) as bar, ThreadPoolExecutor(workers) as pool:
        try:
            waiting = {pool.submit(_run, *job) for job in zip(notebooks, watches)}
            while waiting:
                finished, waiting = wait(waiting, 0.2, FIRST_EXCEPTION)
                for job in finished:
                    job.result()
                running = ", ".join(str(watch) for watch in watches if watch.running)
                bar.show(sum(watch.done for watch in watches), running)
        except BaseException:
            pool.shutdown(wait=False, cancel_futures=True)
            for watch in watches:
                watch.cancelled = True
            kill_kernels()
            raise


def _run(executed: Executed, watch: NotebookProgress) -> None:
    watch.running = True
    executed.clear()
    before = executed.listing()
    notebook = _papermill(executed.script, executed.parameters, watch)
    _prepare_for_book(notebook)
    executed.save(notebook, before)
    watch.running, watch.done = False, watch.cells


def _papermill(script: Path, parameters: dict[str, Any], watch: NotebookProgress) -> Any:
    notebook = jupytext.read(script)
    notebook.metadata.pop("jupytext", None)
    notebook.metadata["kernelspec"] = KERNEL
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "notebook.ipynb"
        nbformat.write(notebook, source)
        try:
            return papermill.execute_notebook(
                source,
                None,
                parameters,
                kernel_name="python3",
                kernel_manager_class="rbo_flp.book.publish.kernel.ThisPython",
                resources={"metadata": {"path": str(script.parent)}},  # `cwd` is for all threads
                # Shutting down interrupts the kernel, which it would now and then log as an error.
                extra_arguments=["--log-level=CRITICAL"],
                progress_bar=False,
                on_cell_start=watch.next_cell,
                stderr_file=watch,
            )
        except papermill.PapermillExecutionError as error:
            start = error.source.strip().splitlines()[0]
            raise (InputError if error.ename == "InputError" else SolveError)(
                f"{script} failed in code cell {error.exec_count}, which starts `{start}`. "
                f"{error.ename}: {error.evalue}"
            ) from None
        except DeadKernelError:
            raise SolveError(f"Python died in {script.name}, perhaps for lack of memory.") from None


def _prepare_for_book(notebook: Any) -> None:
    notebook.metadata.pop("papermill", None)  # it holds local paths
    for cell in notebook.cells:
        cell.metadata.pop("papermill", None)
        outputs = cell.get("outputs", [])
        for output in outputs:
            if output.get("name") == "stderr":
                output.text = _COMPILING.sub("", output.text)
        outputs[:] = _joined([output for output in outputs if not _is_progress(output)])


def _joined(outputs: list[Any]) -> list[Any]:
    """A busy kernel may send one printed line in pieces, which the book would set apart."""
    joined: list[Any] = []
    for output in outputs:
        if joined and output.output_type == "stream" and joined[-1].get("name") == output.name:
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined


def _is_progress(output: Any) -> bool:
    """Such output is for the person who waits, not for the reader."""
    return output.get("name") == "stderr" and ("\r" in output.text or not output.text.strip())
