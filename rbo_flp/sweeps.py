"""Many solves of one network, sharing their LPs and cuts."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product
from typing import TYPE_CHECKING, Any

from rbo_flp.engine.fast import screen
from rbo_flp.engine.search.options import Options, options_from
from rbo_flp.problem import checks
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.events import Named
from rbo_flp.problem.instance import Instance
from rbo_flp.problem.operators import Allocator, Operator, name_of
from rbo_flp.problem.question import MODELS, Question, question_from
from rbo_flp.problem.rules import RULES
from rbo_flp.results.result import Result
from rbo_flp.solver import Solver

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = (
    "total_cost",
    "fixed_cost",
    "transport_cost",
    "penalty_cost",
    "served",
    "unmet",
    "guaranteed_service",
    "unit_service_cost",
    "utilisation",
    "open",
    "disrupted",
    "status",
    "lower_bound",
    "gap",
    "seconds",
)
OBJECTIVE_COLUMNS = ("normal_cost", "objective", "normal_weight", "happened")

Row = dict[str, Any]


def sweep(
    instance: Instance,
    gammas: Iterable[int],
    *,
    models: Iterable[str] = MODELS,
    penalties: Iterable[float] | None = None,
    method: str = "auto",
    gap: float = 0.0,
    time_limit: float | None = None,
    keep_open: Iterable[str] = (),
    progress: bool = True,
    keep_closed: Iterable[str] = (),
    protected: Iterable[str] = (),
    min_sites: int | Iterable[int] | None = None,
    max_sites: int | Iterable[int] | None = None,
    n_sites: int | Iterable[int] | None = None,
    budget: float | Iterable[float] | None = None,
    operator: Operator | Allocator | None = None,
    events: Named | None = None,
    normal_weight: float = 0.0,
) -> "pd.DataFrame":
    """Solve for every penalty, model, Γ and value of one limit, and return one row for each.

    The columns are ``model``, ``gamma``, ``penalty`` (NaN if customers differ), ``n_open``, and
    the measures, rules and ``candidate`` of :class:`Result` under their own names. ``premium``
    is what protection costs in a normal year: ``normal_cost``, less that of the best design for no
    failures, or NaN if that design was not proven in time. Ctrl-C returns the rows so far.

    One of `min_sites`, `max_sites`, `n_sites` and `budget` may be a list, to see what one more
    buys. A value that no design can obey gets the status ``"infeasible"``, a ``reason`` and no
    measures. If that is true of every value, :class:`InputError` is raised.

    Args:
        instance: the data.
        gammas: the values of Γ.
        models: ``"ro"``, ``"rbo"`` or both.
        penalties: values of ρ, each for all customers; by default the instance's own.
        method: as for :func:`solve`.
        gap: as for :func:`solve`, but exact by default, since a small gap can change the design.
        time_limit: seconds for each solve.
        keep_open: as for :func:`solve`.
        progress: whether a long sweep shows a progress bar, and a long solve its bounds.
        keep_closed: as for :func:`solve`.
        protected: as for :func:`solve`.
        min_sites: the fewest open sites.
        max_sites: the most open sites.
        n_sites: exactly this many open sites, in place of `min_sites` and `max_sites`.
        budget: the cap on the open sites' fixed costs.
        operator: as for :func:`solve`, in place of `models`.
        events: as for :func:`solve`.
        normal_weight: as for :func:`solve`.

    >>> from rbo_flp import paper_instance
    >>> len(sweep(paper_instance(), gammas=range(3)))
    6
    >>> sweep(paper_instance(), [1], models="ro", n_sites=range(2, 5)).n_open.tolist()
    [2, 3, 4]
    """
    from tqdm import tqdm

    gammas = [checks.whole("gammas", gamma) for gamma in _several("gammas", gammas)]
    if operator is not None and models is MODELS:
        models = ["rbo"]
    models = _several("models", [models] if isinstance(models, str) else models)
    for model in models:
        checks.choice("models", model, MODELS)
    options = options_from(locals())
    unlimited = question_from(locals() | dict.fromkeys(("min_sites", "max_sites", "budget")))
    limits = _limits(min_sites=min_sites, max_sites=max_sites, n_sites=n_sites, budget=budget)
    variants = [instance]
    if penalties is not None:
        values = [checks.number("penalties", value) for value in _several("penalties", penalties)]
        variants = [instance.replace(penalty=value) for value in values]

    questions = [unlimited.but(instance=each, model=model) for each in variants for model in models]
    solves = (row for question in questions for row in _rows(question, gammas, limits, options))
    rows: list[Row] = []
    total = len(variants) * len(models) * len(gammas) * len(limits)
    try:
        for row in tqdm(solves, "sweep", total, delay=1, leave=False, disable=not progress):
            if n_sites is not None:  # the caller gave neither of the two that stand for it
                row["reason"] = re.sub(r"\b(min|max)_sites\b", "n_sites", row["reason"])
            rows.append(row)
            if row["status"] == "interrupted":
                break
    except KeyboardInterrupt:  # between two solves
        if all(row["status"] == "infeasible" for row in rows):
            raise
    if all(row["status"] == "infeasible" for row in rows):
        raise InputError(rows[-1]["reason"])
    table = _table(rows)
    table.attrs = described(unlimited)
    return table


def usual_gammas(instance: Instance, varied: bool = False) -> list[int]:
    """The paper's 0 to 6; fewer where sites are few or proofs long; 1 where a limit is varied."""
    if varied:
        return [1]
    sites = len(instance.facility_ids)
    return list(range(1 + (min(6, sites) if sites <= screen.MAX_SITES else 3)))


def _limits(**given: Any) -> list[dict[str, Any]]:
    """The limits of each solve, as `solve` takes them."""
    values = {}
    for name, value in given.items():
        if value is not None:
            several = isinstance(value, Iterable) and not isinstance(value, str)
            check = checks.number if name == "budget" else checks.whole
            values[name] = [check(name, v) for v in _several(name, value if several else [value])]
    if "n_sites" in values and values.keys() & {"min_sites", "max_sites"}:
        raise InputError("n_sites fixes the number of sites, so leave out min_sites and max_sites.")
    if len(varied := [name for name in values if len(values[name]) > 1]) > 1:
        raise InputError(f"Vary one limit at a time; {' and '.join(varied)} have several values.")
    limits = [dict(zip(values, chosen)) for chosen in product(*values.values())]
    for limit in limits:
        if "n_sites" in limit:
            limit["min_sites"] = limit["max_sites"] = limit.pop("n_sites")
    return limits


def _rows(
    common: Question, gammas: list[int], limits: list[dict[str, Any]], options: Options
) -> Iterator[Row]:
    solver, cheapest = Solver(common), dict[str, float]()
    for gamma, limit in product(gammas, limits):
        try:
            question = common.but(gamma=gamma, **limit)
        except InputError as conflict:  # each rule was checked on its own already
            blank: Row = dict.fromkeys(("n_open", *COLUMNS), math.nan)
            blank |= {"open": (), "disrupted": (), "status": "infeasible"}
            setting = _setting(common.instance, common.model, gamma)
            ending: Row = {"candidate": None, "reason": str(conflict)}
            ending |= dict.fromkeys((*OBJECTIVE_COLUMNS, "premium"), math.nan) | {"happened": ()}
            yield setting | blank | common.rules.arguments() | limit | ending
        else:
            result = solver.solve(question, options)
            try:
                if str(limit) not in cheapest:
                    cheapest[str(limit)] = _least_normal_cost(result, question, options)
            finally:  # Ctrl-C must not lose the row
                premium = result.normal_cost - cheapest.get(str(limit), math.nan)
                yield _row(result) | {"premium": max(premium, 0.0)}  # below 0 only within the gap


def _least_normal_cost(result: Result, question: Question, options: Options) -> float:
    """That of the best design for no failures, which `result` may already be."""
    if result.gamma and result.status != "interrupted":
        calm = question.but(gamma=0, normal_weight=0, events=None)
        result = Solver(calm).solve(calm, replace(options, progress=False))
        if result.status == "interrupted":
            raise KeyboardInterrupt
    return result.normal_cost if result.status == "optimal" else math.nan


def described(question: Question) -> dict[str, Any]:
    """What all of a table's rows share, and no column holds."""
    operator = None if question.operator is None else name_of(question.operator)
    return {"operator": operator, "events": question.events}


def _setting(instance: Instance, model: str, gamma: int) -> Row:
    first = instance.penalty[0]
    penalty = first if (instance.penalty == first).all() else math.nan
    return {"model": model, "gamma": gamma, "penalty": penalty}


def _row(result: Result) -> Row:
    measures = {name: getattr(result, name) for name in COLUMNS}
    return {
        **_setting(result.instance, result.model, result.gamma),
        "n_open": len(result.open),
        **{name: math.nan if value is None else value for name, value in measures.items()},
        **{name: getattr(result, name) for name in RULES},
        "candidate": result.candidate,
        "reason": "",
        **{name: getattr(result, name) for name in OBJECTIVE_COLUMNS},
    }


def _table(rows: list[Row]) -> "pd.DataFrame":
    import pandas as pd

    table = pd.DataFrame(rows)
    infeasible = any(row["status"] == "infeasible" for row in rows)
    return table.astype({"n_open": "Int64"}) if infeasible else table


def _several(field: str, values: Iterable[Any]) -> list[Any]:
    if not isinstance(values, Iterable) or not (values := list(values)):
        raise InputError(f"{field} must be a list with at least one value.")
    return values


def __getattr__(name: str) -> Any:
    """Two functions that earlier downloads import from here."""
    if name not in ("solve_each", "tabulate"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from rbo_flp._legacy import sweeps

    return getattr(sweeps, name)
