"""How a question is to be solved."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from rbo_flp.problem import checks
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.operators import Operator
from rbo_flp.problem.question import Question

METHODS = ("auto", "screen", "branch-cut", "ccg", "ccg-ddu")
FORMULATIONS = ("compact", "kkt")


@dataclass(frozen=True)
class Options:
    method: str = "auto"
    formulation: str = "compact"
    solver: str = "highs"
    gap: float = 0.0
    time_limit: float | None = None
    progress: bool = False

    def __post_init__(self) -> None:
        checks.choice("method", self.method, METHODS)
        checks.choice("formulation", self.formulation, FORMULATIONS)
        if (gap := checks.number("gap", self.gap)) >= 1:
            raise InputError(f"gap is a fraction below 1, such as 0.01 for 1%; got {gap:g}.")
        if self.time_limit is not None:
            checks.number("time_limit", self.time_limit)


def options_from(given: Mapping[str, Any]) -> Options:
    """Check a public function's arguments, its `locals()`."""
    return Options(**{key.name: given[key.name] for key in fields(Options) if key.name in given})


def why_no_master(question: Question, formulation: str) -> str | None:
    """What keeps C&CG from writing this question's master, if anything does."""
    checks.choice("formulation", formulation, FORMULATIONS)
    if question.paper_model:
        return None
    if not isinstance(question.operator, Operator) or question.operator.pessimistic:
        return "needs an Operator whose ties go to the designer"
    return "needs the formulation 'compact' for this operator" if formulation == "kkt" else None
