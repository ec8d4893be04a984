"""Who allocates what is left after a disruption, and by which objective."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from math import gcd
from typing import Any

import numpy as np

from rbo_flp.problem import checks
from rbo_flp.problem.checks import Bools, Floats
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.instance import Instance
from rbo_flp.problem.labels import Axis, aligned

Allocator = Callable[[Instance, Bools], Any]
MOST_STEPS = 1_000  # in an operator's largest number; beyond it, λ̄ is too large for a MIP solver


@dataclass(frozen=True, eq=False)
class Operator:
    """An operator who minimises Σ route_cost · x + Σ priority · u. The default is the paper's.

    pandas objects are matched to the ids by label. Numbers that were typed are compared exactly,
    and computed ones to nine digits or more.

    Args:
        priority: what the operator minds one unit of unmet demand; one number, or one for each
            customer.
        route_cost: what it minds one unit on a route; one number, or customers × sites.
        pessimistic: whether, of the allocations that are best for it, it takes the one that
            costs the designer most. Otherwise it takes the cheapest.

    >>> print(Operator(priority=[3, 1], pessimistic=True))
    priorities from 1 to 3; ties go against the designer
    """

    priority: Any = 1
    route_cost: Any = 0
    pessimistic: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.pessimistic, bool | np.bool_):
            raise InputError(f"pessimistic must be True or False; got {self.pessimistic!r}.")
        for field in ("priority", "route_cost"):
            values = np.atleast_1d(checks.floats(field, getattr(self, field)))
            if not (values >= 0).all():
                place = np.argwhere(~(values >= 0))[0]
                where = f" at position {', '.join(map(str, place))}" * (values.size > 1)
                raise InputError(f"{field} must be 0 or more, but is {values[*place]:g}{where}.")

    def __str__(self) -> str:
        low, high = np.min(self.priority), np.max(self.priority)
        aims = [f"priorities from {low:g} to {high:g}"] if low < high else []
        if np.any(self.route_cost):
            aims.append("its own route costs")
        aim = " and ".join(aims) or ("serves all it can" if high else "has no aim")
        return f"{aim}; ties go {'against' if self.pessimistic else 'to'} the designer"


@dataclass(frozen=True)
class UnsavedFunction:
    """Stands for the operator of a loaded result, since a file holds a function's name alone."""

    __name__: str

    def __call__(self, instance: Instance, working: Bools) -> Any:
        raise InputError(
            f"This result's operator was the function {self.__name__}, which its file does not "
            "hold. Pass that function to solve or evaluate."
        )


def operator_for(instance: Instance, given: Any) -> Operator | Allocator | None:
    """`given`, checked. An `Operator`'s arrays are copied, in the order of the ids."""
    if given is None or (callable(given) and given is not Operator):
        return given
    if not isinstance(given, Operator):
        raise InputError(
            "operator must be an Operator(...), or a function of the instance and the working "
            f"sites; got {given!r}."
        )
    customers, sites = Axis(instance.customer_ids), Axis(instance.facility_ids)

    def checked(field: str, *axes: Axis) -> Any:
        values = checks.floats(field, aligned(field, getattr(given, field), axes))
        if values.ndim == 0:
            return checks.number(field, float(values))
        if len(axes) == 2 and values.shape == instance.cost.shape:
            values[np.isinf(instance.cost)] = 0  # such a route cannot be used anyway
        return checks.labelled(field, values, *(axis.ids for axis in axes))

    priority, route_cost = checked("priority", customers), checked("route_cost", customers, sites)
    return Operator(priority, route_cost, bool(given.pessimistic))


def name_of(operator: Operator | Allocator) -> str:
    if isinstance(operator, Operator):
        return str(operator)
    return getattr(operator, "__name__", type(operator).__name__)


def objective_of(operator: Operator, instance: Instance) -> tuple[Floats, Floats]:
    """Its route costs a, infinite where there is no route, and its priorities b."""
    a = np.where(np.isfinite(instance.cost), operator.route_cost, np.inf)
    return a, np.full(len(a), operator.priority, float)


def serves_all_it_can(operator: Operator) -> bool:
    return not np.any(operator.route_cost) and bool(np.all(operator.priority))


def model_of(operator: Operator, instance: Instance) -> str | None:
    """Whether it is one of the paper's two operators, "rbo" or "ro"."""
    a, b = objective_of(operator, instance)
    if operator.pessimistic:
        return None
    if serves_all_it_can(operator) and b.min() == b.max():
        return "rbo"
    return "ro" if (a == instance.cost).all() and (b == instance.penalty).all() else None


def price_bound(operator: Operator, instance: Instance) -> float | None:
    """λ̄: a designer who pays this for each unit of the operator's objective ships as it does.

    Any other allocation differs by chains of reroutings. One chain saves the designer at most its
    routes and one penalty, and loses the operator at least δ, the greatest common divisor of its
    numbers. None if δ is too small for the bound to be of use.
    """
    a, b = objective_of(operator, instance)
    numbers = np.unique(np.append(a[np.isfinite(a)], b))
    if len(numbers) > MOST_STEPS + 1:
        return None
    decimals = [Decimal(repr(number)) for number in numbers.tolist()]
    places = max(-int(number.as_tuple().exponent) for number in decimals)
    whole = [int(number.scaleb(places)) for number in decimals]
    if not any(whole):
        return 0.0
    if max(whole) > MOST_STEPS * gcd(*whole):
        return None
    routes = min(a.shape) * instance.cost.max(where=np.isfinite(a), initial=0)
    return float(routes + instance.penalty.max()) / float(Decimal(gcd(*whole)).scaleb(-places))
