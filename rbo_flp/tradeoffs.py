"""The designs that trade a cheap normal year against a cheap worst case."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

from rbo_flp.engine.search.options import options_from
from rbo_flp.engine.second_stage.recourse import TOLERANCE
from rbo_flp.problem.errors import SolveError
from rbo_flp.problem.events import Named
from rbo_flp.problem.instance import Instance
from rbo_flp.problem.operators import Allocator, Operator
from rbo_flp.problem.question import question_from
from rbo_flp.results.result import Result
from rbo_flp.solver import Solver
from rbo_flp.sweeps import described

if TYPE_CHECKING:
    import pandas as pd

MEASURES = ("open", "normal_cost", "total_cost", "fixed_cost", "served", "disrupted", "happened")


def tradeoff(
    instance: Instance,
    gamma: int,
    *,
    model: str = "rbo",
    method: str = "auto",
    gap: float = 0.0,
    time_limit: float | None = None,
    progress: bool = True,
    keep_open: Iterable[str] = (),
    keep_closed: Iterable[str] = (),
    protected: Iterable[str] = (),
    min_sites: int | None = None,
    max_sites: int | None = None,
    budget: float | None = None,
    operator: Operator | Allocator | None = None,
    events: Named | None = None,
) -> "pd.DataFrame":
    """Each design that is best for some `normal_weight`, from the cheapest normal year on.

    A row has the ``open``, ``normal_cost``, ``total_cost``, ``fixed_cost``, ``served``,
    ``disrupted`` and ``happened`` of :class:`Result`; the weights ``weight_from`` to ``weight_to``
    for which it is best; and the ``status`` and ``gap`` of the solve that found it.

    The arguments are those of :func:`solve`, but exact by default. `time_limit` is for each solve,
    and there are about two for each design. If it or Ctrl-C stops one, every row's costs are still
    proven, but a better design may be missing, and ``table.attrs["proven"]`` is ``False``.

    >>> sites = Instance(fixed_cost=5, demand=[4, 4], penalty=9, cost=[[1, 2], [2, 1]])
    >>> tradeoff(sites, gamma=1)[["normal_cost", "total_cost"]].to_numpy().tolist()
    [[17.0, 77.0], [18.0, 22.0]]
    """
    question, options = question_from(locals()), options_from(locals())
    solver, found, tried = Solver(question), list[Result](), set[float]()
    untried, complete = [0.0, 1.0], True
    # Between two neighbours, any other design that is ever best beats both where they tie.
    while untried:
        tried.add(weight := untried[0])
        try:
            found.append(solver.solve(replace(question, normal_weight=weight), options))
        except (SolveError, KeyboardInterrupt):
            if not found:
                raise
            complete = False
            break
        if found[-1].status == "interrupted":
            break
        untried = [w for w in (1.0, *_ties(_envelope(found))) if w not in tried]
    table = _table(_envelope(found))
    proven = complete and all(result.status == "optimal" for result in found)
    asked = {"model": model, "gamma": question.gamma} | question.rules.arguments()
    table.attrs = asked | described(question) | {"proven": proven}
    return table


def _envelope(results: list[Result]) -> list[Result]:
    """Those that are best on a whole range of weights, by rising normal cost."""
    best: list[Result] = []
    for result in sorted(results, key=lambda r: (r.normal_cost, r.total_cost, r.gap)):
        if best and result.total_cost >= best[-1].total_cost * (1 - TOLERANCE):
            continue
        if best and result.normal_cost <= best[-1].normal_cost * (1 + TOLERANCE):
            best.pop()
        while len(best) > 1 and _tie(best[-1], result) >= _tie(*best[-2:]) - TOLERANCE:
            best.pop()
        best.append(result)
    return best


def _tie(cheaper: Result, safer: Result) -> float:
    """The weight at which the two are equally good."""
    saving = cheaper.total_cost - safer.total_cost
    return saving / (saving + safer.normal_cost - cheaper.normal_cost)


def _ties(envelope: list[Result]) -> list[float]:
    return [_tie(*pair) for pair in pairwise(envelope)]


def _table(envelope: list[Result]) -> "pd.DataFrame":
    import pandas as pd

    def columns(*names: str) -> dict[str, list[object]]:
        return {name: [getattr(result, name) for result in envelope] for name in names}

    weights = {"weight_from": [*_ties(envelope), 0.0], "weight_to": [1.0, *_ties(envelope)]}
    return pd.DataFrame(columns(*MEASURES) | weights | columns("status", "gap"))
