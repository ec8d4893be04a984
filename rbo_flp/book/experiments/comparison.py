"""RO and RBO side by side: the one table from which Figs 5 to 10 and every claim are read."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from rbo_flp.api import evaluate_with, recourse_for, solve_with
from rbo_flp.engine.fast.cuts import CutPool
from rbo_flp.engine.search.options import Options, options_for
from rbo_flp.engine.second_stage.recourse import MODELS, Recourse
from rbo_flp.problem.errors import SolveError
from rbo_flp.problem.instance import Instance, site_mask
from rbo_flp.results.result import Result

__all__ = ["compare"]

PERCENTILES = (0, 25, 50, 75, 100)  # section 5.5
OWN_PENALTY = -1  # in the percentile column: the instance's own ρ


def compare(
    instance: Instance,
    gammas: Sequence[int],
    percentiles: Iterable[float] = (OWN_PENALTY,),
    **options: Any,
) -> pd.DataFrame:
    """One row for each penalty and Γ. `options` go to the solver.

    Each of ``ro_`` and ``rbo_`` has ``cost``, ``served``, ``guaranteed``, ``utilisation``, the
    counts ``open`` and ``failed``, and those sites' ids in ``design`` and ``scenario``.
    """
    rows = []
    for row, results in _solved(instance, gammas, percentiles, options):
        for model, result in results.items():
            row |= {f"{model}_design": result.open, f"{model}_scenario": result.disrupted}
        rows.append(row)
    return pd.DataFrame(rows)


def comparison_rows(
    instance: Instance, gammas: Sequence[int], percentiles: Iterable[float], **options: Any
) -> list[dict[str, Any]]:
    """The same without the ids: numbers only, as a study keeps them."""
    return [row for row, _ in _solved(instance, gammas, percentiles, options)]


def _solved(
    instance: Instance, gammas: Sequence[int], percentiles: Iterable[float], options: dict[str, Any]
) -> Iterator[tuple[dict[str, Any], dict[str, Result]]]:
    checked = options_for(instance, **options)
    for percentile in percentiles:
        variant = at_percentile(instance, percentile)
        pools = {model: CutPool(recourse_for(variant, model)) for model in MODELS}
        for gamma in gammas:
            results = {model: solve_with(pools[model], gamma, checked) for model in MODELS}
            if any(result.status == "interrupted" for result in results.values()):
                raise KeyboardInterrupt
            row: dict[str, Any] = {"percentile": percentile, "gamma": gamma}
            for model, result in results.items():
                row |= {f"{model}_{name}": value for name, value in _measures(result).items()}
            row["gap"] = max(result.gap for result in results.values())
            row["mistaken_cost"] = math.nan
            if percentile == OWN_PENALTY:
                row["mistaken_cost"] = _mistaken_cost(results["ro"], pools["rbo"].recourse, checked)
            yield row, results


def at_percentile(instance: Instance, percentile: float) -> Instance:
    if percentile == OWN_PENALTY:
        return instance
    return instance.replace(penalty=cost_percentile(instance, percentile))


def cost_percentile(instance: Instance, percentile: float) -> float:
    """Over the routes that exist. With none, no penalty can change anything."""
    routes = instance.cost[np.isfinite(instance.cost)]
    return float(np.percentile(routes, percentile)) if routes.size else 0.0


def _mistaken_cost(ro: Result, operator: Recourse, options: Options) -> float:
    """What RO's design costs under RBO's operator; NaN if that is not proven in time."""
    design = site_mask(ro.instance, "open", ro.open)
    try:
        return evaluate_with(operator, design, ro.gamma, options).total_cost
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
