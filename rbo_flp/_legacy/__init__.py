"""What only earlier releases' programs need: downloaded chapters, scripts and pickles.

Nothing here is for new code. An old module, say `rbo_flp.plots.playground`, looks for each name
first in this folder's `plots_playground.py`, if there is one, and then where `MOVED` points.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# A package takes its modules with it, except those that are listed.
MOVED = {
    "ccg.matrix": "engine.mip.matrix",
    "ccg.mip": "engine.mip.running",
    "ccg.safeguards": "engine.mip.safeguards",
    "ccg.solvers": "engine.mip.solvers",
    "cuts": "engine.fast.cuts",
    "datasets": "problem.recipe",
    "errors": "problem.errors",
    "experiments": "book.experiments",
    "experiments.ddu": "book.timings.ddu",
    "experiments.presolve": "book.timings.presolve",
    "experiments.ratios": "book.timings.ratios",
    "experiments.records": "book.timings.records",
    "experiments.table3": "book.timings.table3",
    "experiments.toys": "book.toys",
    "experiments.wording": "book.prose.wording",
    "fast": "engine.fast",
    "instance": "problem.instance",
    "io": "read",
    "io.loading": "output.loading",
    "io.native": "output.instances",
    "io.report": "output.report",
    "io.saving": "output.saving",
    "io.template": "output.template",
    "io.writing": "output.writing",
    "methods": "api",
    "plots.bars": "book.figures.bars",
    "plots.convergence": "book.figures.convergence",
    "plots.curves": "book.figures.curves",
    "plots.diagrams": "book.figures.diagrams",
    "plots.heatmaps": "book.figures.heatmaps",
    "plots.lessons": "book.figures.lessons",
    "plots.limits": "plots.sweeps",
    "plots.playground": "book.live",
    "publish": "book.publish",
    "publish.page": "book.prose.page",
    "publish.text": "book.prose.wording",
    "recourse": "engine.second_stage.recourse",
    "result": "results.result",
    "search": "engine.search",
    "second_stage": "engine.second_stage",
}


def _homes(old: str) -> list[str]:
    """The modules that hold an old module's names. There are none if it never moved."""
    name = old.removeprefix("rbo_flp.")
    moved = [start for start in MOVED if f"{name}.".startswith(f"{start}.")]
    if name == old or not moved:
        return []
    start = max(moved, key=len)
    kept_here = f"{__name__}.{name.replace('.', '_')}"
    new = f"rbo_flp.{MOVED[start]}{name.removeprefix(start)}"
    return [home for home in (kept_here, new) if _exists(home)]


def _exists(module: str) -> bool:
    try:
        return find_spec(module) is not None
    except ModuleNotFoundError:  # its parent is no package
        return False


class _OldModule(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and _homes(inner := f"{self.__name__}.{name}"):
            return import_module(inner)
        homes = map(import_module, _homes(self.__name__))
        if name == "__all__":
            return [key for home in homes for key in vars(home) if not key.startswith("_")]
        for home in homes:
            if not name.startswith("__") and hasattr(home, name):
                return getattr(home, name)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, *_: Any, **__: Any) -> ModuleSpec | None:
        return ModuleSpec(fullname, self, is_package=True) if _homes(fullname) else None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _OldModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        """Its names are looked up on first use."""


# First, so that a folder left behind by an upgrade cannot stand in for a package that has moved.
sys.meta_path.insert(0, _Forwarder())
