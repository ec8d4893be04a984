"""A result.json, read back and checked."""

import json
from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from rbo_flp.output.saving import FORMAT, VERSIONS
from rbo_flp.problem import checks
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.instance import Instance, site_mask
from rbo_flp.problem.operators import Operator, UnsavedFunction
from rbo_flp.problem.question import question_from
from rbo_flp.results.facts import BreakEven
from rbo_flp.results.history import Candidate, Iteration
from rbo_flp.results.result import Result


def load_result(path: str | PathLike[str]) -> Result:
    """Read a result.json, or the folder that holds one. The result carries its instance."""
    if not isinstance(path, str | PathLike) or path == "":
        raise InputError(f"The input must be the path of a folder or a file; got {path!r}.")
    path = Path(path).expanduser()
    path = path / "result.json" if path.is_dir() else path
    try:
        saved = json.loads(path.read_bytes())
        if saved["format"] != FORMAT:
            raise ValueError("it is another kind of file")
        if saved["version"] not in VERSIONS:
            raise ValueError(f"its format version is {saved['version']!r}; update rbo-flp")
        return _rebuilt(saved)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    except KeyError as error:
        raise InputError(f"{path} cannot be read as a result: {error} is missing.") from None
    except (ValueError, TypeError, IndexError) as error:
        raise InputError(f"{path} cannot be read as a result: {error}") from None


def _rebuilt(saved: dict[str, Any]) -> Result:
    data = saved["instance"]
    instance = Instance(**data | {key: _with_inf(data[key]) for key in ("cost", "capacity")})
    x = np.zeros(instance.cost.shape)
    for i, j, quantity in saved["flows"]:
        x[i, j] = checks.number("flows", quantity)
    result = Result(
        instance=instance,
        **_sites_and_rules(saved, instance),
        **_operator_and_events(saved, instance),
        **{key: saved[key] for key in ("model", "method", "formulation", "status")},
        gamma=checks.whole("gamma", saved["gamma"]),
        lower_bound=checks.number("lower_bound", saved["lower_bound"]),
        seconds=checks.number("seconds", saved["seconds"]),
        guaranteed_service=saved.get("guaranteed_service"),
        _x=x,
        _u=checks.labelled("unmet_by_customer", saved["unmet_by_customer"], instance.customer_ids),
        _iterations=tuple(
            Iteration(**row | {"open": tuple(row["open"]), "disrupted": tuple(row["disrupted"])})
            for row in saved["history"]
        ),
    )
    if not np.isclose(result.total_cost, checks.number("total_cost", saved["total_cost"]), 1e-9, 0):
        raise ValueError("its total_cost does not follow from its flows, so it has been altered.")
    if saved.get("normal_cost") is None:
        return result
    normal_cost = checks.number("normal_cost", saved["normal_cost"])
    return replace(result, _normal_second_stage=normal_cost - result.fixed_cost)


def _operator_and_events(saved: dict[str, Any], instance: Instance) -> dict[str, Any]:
    if saved["version"] < 3:
        return {}
    operator = saved["operator"] and UnsavedFunction(str(saved["operator"]))
    if "linear_operator" in saved:
        operator = Operator(**saved["linear_operator"])
    asked = {key: saved[key] for key in ("events", "normal_weight")}
    question = question_from(asked | {"instance": instance, "operator": operator})
    if unknown := set(saved["happened"]) - set(question.events or ()):
        raise ValueError(f"happened names {checks.listing(unknown)}, which is no event.")
    checked = {key: getattr(question, key) for key in (*asked, "operator")}
    return checked | {"happened": tuple(saved["happened"])}


def _with_inf(values: Any) -> Any:
    if values is None:
        return None
    cells = np.array(values, dtype=object)
    return np.where(np.equal(cells, np.array(None)), np.inf, cells)


def _sites_and_rules(saved: dict[str, Any], instance: Instance) -> dict[str, Any]:
    """Version 1 may have only open, keep_open and disrupted."""

    def sites(field: str, ids: Iterable[str]) -> tuple[str, ...]:
        site_mask(instance, field, ids)
        return tuple(ids)

    fields: dict[str, Any] = {k: sites(k, saved[k]) for k in ("open", "keep_open", "disrupted")}
    fields |= {key: sites(key, saved.get(key, ())) for key in ("keep_closed", "protected")}
    for key in ("min_sites", "max_sites", "budget"):
        if saved.get(key) is not None:
            fields[key] = (checks.number if key == "budget" else checks.whole)(key, saved[key])
    if found := saved.get("candidate"):
        costs = [checks.number(key, found[key]) for key in ("least_cost", "most_cost")]
        fields["candidate"] = Candidate(sites("candidate", found["open"]), *costs)
    if found := saved.get("break_even"):
        penalty = found["penalty"] and checks.number("break_even", found["penalty"])
        design = sites("break_even", found["open"])
        fields["break_even"] = BreakEven(penalty, bool(found["proven"]), design)
    return fields
