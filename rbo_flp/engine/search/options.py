"""Everything that a caller asks of a solve, besides the instance, the model and Γ."""

from dataclasses import dataclass
from typing import Any

from rbo_flp.problem import checks
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.instance import Instance
from rbo_flp.problem.rules import Rules, rules_for

METHODS = ("auto", "screen", "branch-cut", "ccg", "ccg-ddu")
FORMULATIONS = ("compact", "kkt")


@dataclass(frozen=True)
class Options:
    rules: Rules
    method: str
    formulation: str
    solver: str
    gap: float
    time_limit: float | None
    progress: bool


def options_for(
    instance: Instance,
    *,
    method: str = "auto",
    formulation: str = "compact",
    solver: str = "highs",
    gap: float = 0.0,
    time_limit: float | None = None,
    progress: bool = False,
    **rules: Any,
) -> Options:
    """Check the keyword arguments of `solve`."""
    if not isinstance(instance, Instance):
        raise InputError("instance must be an Instance; read_instance makes one from files.")
    checks.choice("method", method, METHODS)
    checks.choice("formulation", formulation, FORMULATIONS)
    gap = checks.number("gap", gap)
    if gap >= 1:
        raise InputError(f"gap is a fraction below 1, such as 0.01 for 1%; got {gap:g}.")
    if time_limit is not None:
        time_limit = checks.number("time_limit", time_limit)
    checked = rules_for(instance, **rules)
    return Options(checked, method, formulation, solver, gap, time_limit, progress)
