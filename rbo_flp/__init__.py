"""Robust bilevel facility location under disruption, after Hu, Li, Tang and Zeng.

The stable interface is the names below, and those that ``rbo_flp.ccg``, ``rbo_flp.plots`` and
``rbo_flp.book`` export. The rest may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rbo_flp import _legacy  # noqa: F401

if TYPE_CHECKING:
    from rbo_flp.api import evaluate, solve
    from rbo_flp.output.instances import save_instance
    from rbo_flp.output.loading import load_result
    from rbo_flp.output.saving import save_result
    from rbo_flp.problem.errors import InputError, SolveError
    from rbo_flp.problem.instance import Instance
    from rbo_flp.problem.operators import Operator
    from rbo_flp.problem.recipe import paper_instance
    from rbo_flp.protection import rank_protection
    from rbo_flp.read.reading import read_instance
    from rbo_flp.results.result import Result
    from rbo_flp.sweeps import sweep
    from rbo_flp.tradeoffs import tradeoff

__all__ = [
    "InputError",
    "Instance",
    "Operator",
    "Result",
    "SolveError",
    "evaluate",
    "load_result",
    "paper_instance",
    "rank_protection",
    "read_instance",
    "save_instance",
    "save_result",
    "solve",
    "sweep",
    "tradeoff",
]

# Names load on first use, so that the command line can catch Ctrl-C before NumPy is imported.
_HOMES = {
    "evaluate": "api",
    "solve": "api",
    "read_instance": "read.reading",
    "load_result": "output.loading",
    "save_instance": "output.instances",
    "save_result": "output.saving",
    "InputError": "problem.errors",
    "SolveError": "problem.errors",
    "Instance": "problem.instance",
    "paper_instance": "problem.recipe",
    "Result": "results.result",
    "Operator": "problem.operators",
    "sweep": "sweeps",
    "tradeoff": "tradeoffs",
    "rank_protection": "protection",
}


def __getattr__(name: str) -> Any:
    module = f"{__name__}.{_HOMES.get(name, name)}"
    try:
        home = import_module(module)
    except ModuleNotFoundError as error:
        if error.name != module:
            raise
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}") from None
    globals()[name] = getattr(home, name) if name in _HOMES else home
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
