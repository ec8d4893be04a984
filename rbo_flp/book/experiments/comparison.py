"""RO and RBO side by side: the one table from which Figs 5 to 10 and every claim are read."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from rbo_flp.engine.search.options import Options, options_from
from rbo_flp.problem import checks
from rbo_flp.problem.errors import InputError, SolveError
from rbo_flp.problem.instance import Instance, site_mask
from rbo_flp.problem.question import MODELS, Question, question_from
from rbo_flp.results.result import Result
from rbo_flp.solver import Solver

PERCENTILES = (0, 25, 50, 75, 100)  # section 5.5
OWN_PENALTY = -1  # in the percentile column: the instance's own ρ


def compare(
    instance: Instance,
    gammas: Sequence[int],
    percentiles: Iterable[float] = (OWN_PENALTY,),
    **options: Any,
) -> pd.DataFrame:
    """Solve RO and RBO exactly, with one row for each ``percentile`` and ``gamma``.

    A percentile of the unit costs becomes the penalty ``rho``; −1 keeps the instance's own. Each
    of ``ro_`` and ``rbo_`` has ``cost``, ``served``, ``guaranteed``, ``utilisation``, the counts
    ``open`` and ``failed``, and those sites' ids in ``design`` and ``scenario``. `options` go to
    the solver.
    """
    rows = []
    for row, results in _solved(instance, gammas, percentiles, options):
        for model, result in results.items():
            row |= {f"{model}_design": result.open, f"{model}_scenario": result.disrupted}
        rows.append(row | {"rho": results["ro"].instance.penalty.mean()})
    return pd.DataFrame(rows)


def comparison_rows(
    instance: Instance, gammas: Sequence[int], percentiles: Iterable[float], **options: Any
) -> list[dict[str, Any]]:
    """The same without the ids: numbers only, as a study keeps them."""
    return [row for row, _ in _solved(instance, gammas, percentiles, options)]


def _solved(
    instance: Instance, gammas: Sequence[int], percentiles: Iterable[float], options: dict[str, Any]
) -> Iterator[tuple[dict[str, Any], dict[str, Result]]]:
    checked = options_from(options)
    for percentile in percentiles:
        variant = at_percentile(instance, percentile)
        asked = {m: question_from(options | {"instance": variant, "model": m}) for m in MODELS}
        solvers = {model: Solver(question) for model, question in asked.items()}
        for gamma in gammas:
            asked = {
                model: replace(question, gamma=checks.whole("gamma", gamma))
                for model, question in asked.items()
            }
            results = {model: solvers[model].solve(asked[model], checked) for model in MODELS}
            if any(result.status == "interrupted" for result in results.values()):
                raise KeyboardInterrupt
            row: dict[str, Any] = {"percentile": percentile, "gamma": gamma}
            for model, result in results.items():
                row |= {f"{model}_{name}": value for name, value in _measures(result).items()}
            row["gap"] = max(result.gap for result in results.values())
            row["mistaken_cost"] = math.nan
            if percentile == OWN_PENALTY:
                row["mistaken_cost"] = _mistaken_cost(
                    results["ro"], solvers["rbo"], asked["rbo"], checked
                )
            yield row, results


def at_percentile(instance: Instance, percentile: float) -> Instance:
    if percentile == OWN_PENALTY:
        return instance
    return instance.replace(penalty=cost_percentile(instance, checked_percentile(percentile)))


def checked_percentile(percentile: float) -> float:
    if (level := checks.number("percentiles", percentile)) > 100:
        raise InputError(f"percentiles must lie between 0 and 100; got {level:g}.")
    return level


def cost_percentile(instance: Instance, percentile: float) -> float:
    """Over the routes that exist. With none, no penalty can change anything."""
    routes = instance.cost[np.isfinite(instance.cost)]
    return float(np.percentile(routes, percentile)) if routes.size else 0.0


def _mistaken_cost(ro: Result, solver: Solver, rbo: Question, options: Options) -> float:
    """What RO's design costs under RBO's operator; NaN if that is not proven in time."""
    design = site_mask(ro.instance, "open", ro.open)
    try:
        return solver.evaluate(rbo, design, options).total_cost
    except SolveError:
        if options.time_limit is None:
            raise
        return math.nan


def _measures(result: Result) -> dict[str, float]:
    return {
        "cost": result.total_cost,
        "served": result.served,
        "guaranteed": math.nan if result.guaranteed_service is None else result.guaranteed_service,
        "open": len(result.open),
        "failed": len(result.disrupted),
        "utilisation": result.utilisation,
    }
