"""Validation of what callers pass in. Every error names the field."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rbo_flp.problem.errors import InputError

Floats = NDArray[np.floating[Any]]
Bools = NDArray[np.bool_]

LARGEST_VALUE = 1e100  # products of two inputs must stay finite


def number(field: str, value: Any) -> float:
    """A finite, non-negative number."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise InputError(f"{field} must be a finite number, 0 or more; got {value!r}.")
    return float(value)


def whole(field: str, value: Any, least: int = 0) -> int:
    real = isinstance(value, Real) and not isinstance(value, bool)
    if not real or not math.isfinite(value) or value != int(value) or value < least:
        raise InputError(f"{field} must be a whole number, {least} or more; got {value!r}.")
    return int(value)


def choice(field: str, value: Any, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{field} must be one of {', '.join(choices)}; got {value!r}.")


def named(names: Iterable[Any], most: int | None = 8, empty: str = "none") -> str:
    """'A, B and C', shortened when there are more than `most`."""
    shown = [str(name) for name in names]
    if most is not None and len(shown) > most:
        shown[most - 1 :] = [f"{len(shown) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]])) or empty


def listing(names: Iterable[Any], most: int = 8) -> str:
    """Names in quotes, for a message."""
    return named((repr(str(name)) for name in names), most, empty="")


def unique_ids(field: str, values: Iterable[Any]) -> tuple[str, ...]:
    if isinstance(values, str):
        raise InputError(f"{field} must be a list of ids, not one string.")
    if not isinstance(values, Iterable):
        raise InputError(f"{field} must be a list of ids; got {values!r}.")
    values = list(values)
    ids = tuple(map(str, values))
    for k, (value, name) in enumerate(zip(values, ids)):
        if not isinstance(value, str) and name in ("nan", "None", "<NA>", "NaT"):
            raise InputError(f"{field} has a missing id ({name}) at position {k}.")
    if repeated := [name for name, count in Counter(ids).items() if count > 1]:
        raise InputError(f"{field} has duplicate ids: {listing(repeated)}.")
    if not all(name.strip() for name in ids):
        raise InputError(f"{field} has an empty id.")
    return ids


def floats(field: str, values: Any) -> Floats:
    """A private float copy."""
    try:
        if np.iscomplexobj(values) or np.ma.is_masked(values):
            raise TypeError("complex or masked values")
        return np.array(values, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{field} must be a rectangular array of numbers ({error}).") from None


def labelled(
    field: str, values: Any, *axes: Sequence[str], signed: bool = False, infinite: bool = False
) -> Floats:
    """A read-only array with one entry per label; a single number stands for a whole vector."""
    array, shape = floats(field, values), tuple(len(axis) for axis in axes)
    if array.ndim == 0 and len(axes) == 1:
        array = np.full(shape, array)
    if array.shape != shape:
        raise InputError(f"{field} has shape {array.shape}, but {shape} is needed.")
    valid = (np.abs(array) <= LARGEST_VALUE) & (signed | (array >= 0))
    if infinite:
        valid |= array == np.inf
    if not valid.all():
        index = np.argwhere(~valid)[0]
        place = listing(axis[k] for axis, k in zip(axes, index))
        rule = f"finite (at most {LARGEST_VALUE:g})" + ("" if signed else " and not negative")
        raise InputError(f"{field} must be {rule}, but is {array[tuple(index)]} at {place}.")
    array.flags.writeable = False
    return array
