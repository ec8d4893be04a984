"""A sweep in two steps, as the first release's chapters make it."""

from collections.abc import Iterable, Iterator
from typing import Any

from rbo_flp.engine.search.options import options_from
from rbo_flp.problem.instance import Instance
from rbo_flp.problem.question import MODELS, question_from
from rbo_flp.results.result import Result
from rbo_flp.solver import Solver
from rbo_flp.sweeps import _row, _table


def solve_each(
    instance: Instance, gammas: Iterable[int], models: Iterable[str] = MODELS, **given: Any
) -> Iterator[Result]:
    for model in models:
        question = question_from(given | {"instance": instance, "model": model})
        solver = Solver(question)
        for gamma in gammas:
            yield solver.solve(question.but(gamma=gamma), options_from(given))


def tabulate(results: Iterable[Result]) -> Any:
    return _table([_row(result) for result in results])
