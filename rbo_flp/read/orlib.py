"""Beasley's OR-Library format for capacitated warehouse location."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from rbo_flp.problem.errors import InputError
from rbo_flp.problem.instance import check_size
from rbo_flp.read import text
from rbo_flp.read.advice import Placeholder, Problem


def _content(path: Path) -> str:
    data = text.read_bytes(path)
    return text.decode(data, text.unicode_encoding(data) or "latin-1", str(path))


def is_orlib(path: Path) -> bool:
    return bool(re.match(r"\s*0*[1-9]\d{0,8}\s+0*[1-9]\d{0,8}\s", _content(path)))


def read_orlib(path: Path, capacity: float | None) -> dict[str, Any]:
    """The arguments of an Instance, but for the penalty, which the format lacks."""
    content = _content(path)
    sites, customers = map(int, content.split(maxsplit=2)[:2])
    check_size(sites, customers)
    values = []
    for number, line in enumerate(content.splitlines(), 1):
        for token in line.split():
            if token == "capacity":  # the largest files leave it to the user
                if capacity is None:
                    ask = f"{path}, line {number}: give the capacity with --capacity."
                    raise Problem(ask, capacity=Placeholder("CAPACITY"))
                values.append(capacity)
            elif re.fullmatch(r"\+?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", token):
                values.append(float(token))
            else:
                raise InputError(f"{path}, line {number}: {token!r} is not a number, 0 or more.")
    needed = 2 + 2 * sites + customers * (sites + 1)
    if len(values) != needed:
        raise InputError(
            f"{path} holds {len(values)} numbers, but {sites} sites and {customers} customers "
            f"need {needed}."
        )
    head = np.reshape(values[2 : 2 + 2 * sites], (sites, 2))
    body = np.reshape(values[2 + 2 * sites :], (customers, sites + 1))
    demand = body[:, :1]
    return {
        "capacity": head[:, 0],
        "fixed_cost": head[:, 1],
        "demand": demand[:, 0],
        "cost": body[:, 1:] / np.where(demand > 0, demand, np.inf),  # given for the whole demand
    }
