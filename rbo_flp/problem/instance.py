"""The data of one problem (section 3.1 of the paper)."""

import math
from collections.abc import Iterable, Sized
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from rbo_flp.problem import checks
from rbo_flp.problem.checks import Bools, Floats
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.labels import Axis, aligned, axis_for, counts_rows, selected

MAX_SITES = 1_000
MAX_PAIRS = 2_000_000


def check_size(sites: int, customers: int) -> None:
    if sites > MAX_SITES or sites * customers > MAX_PAIRS:
        raise InputError(
            f"{sites:,} sites and {customers:,} customers are past the size limit of "
            f"{MAX_SITES:,} sites and {MAX_PAIRS:,} site-customer pairs. Merge nearby customers."
        )


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Instance:
    """Candidate sites, customers and costs. Immutable.

    A single number stands for every site or customer. pandas objects with a labelled index
    are matched by label, and supply the ids.

    Args:
        fixed_cost: f_j, the cost of opening site j.
        capacity: K_j; ``inf`` is no limit, and ``None`` no limit anywhere.
        demand: d_i.
        penalty: ρ_i, the cost of one unit of unmet demand.
        cost: c_ij, the cost of serving one unit; customers × facilities. ``inf`` is no route.
        facility_ids: text labels; F1, F2, … by default.
        customer_ids: text labels; C1, C2, … by default.
        facility_xy: one (x, y) pair for each site, for maps.
        customer_xy: the same for customers.
        geographic: whether the pairs are (longitude, latitude).
        notes: lines for the summary, such as the columns that were read.
        facility_names: what maps and reports call the sites, in the ids' order; by default the ids.
        customer_names: the same for customers.

    >>> Instance(fixed_cost=5, capacity=9, demand=[4, 6], penalty=3, cost=[[1], [2]])
    <Instance: 1 sites × 2 customers, demand 10>
    """

    fixed_cost: Floats
    capacity: Floats
    demand: Floats
    penalty: Floats
    cost: Floats
    facility_ids: tuple[str, ...]
    customer_ids: tuple[str, ...]
    facility_xy: Floats | None
    customer_xy: Floats | None
    geographic: bool
    notes: tuple[str, ...]
    unlimited: bool  # `capacity` then holds the total demand, which never binds
    facility_names: tuple[str, ...] | None = None
    customer_names: tuple[str, ...] | None = None

    def __init__(
        self,
        *,
        fixed_cost: Any,
        capacity: Any = None,
        demand: Any,
        penalty: Any,
        cost: Any,
        facility_ids: Iterable[Any] | None = None,
        customer_ids: Iterable[Any] | None = None,
        facility_xy: Any = None,
        customer_xy: Any = None,
        geographic: bool = False,
        notes: Iterable[str] = (),
        facility_names: Iterable[Any] | None = None,
        customer_names: Iterable[Any] | None = None,
    ) -> None:
        shape = checks.floats("cost", cost).shape
        if len(shape) != 2 or 0 in shape:
            raise InputError(f"cost must be a customers × facilities matrix; got shape {shape}.")
        check_size(shape[1], shape[0])
        customer_side = (customer_ids, demand, penalty)
        site_side = (facility_ids, fixed_cost, capacity)
        _refuse_transposed(cost, shape, customer_side, site_side)
        sites = _axis("facility_ids", site_side, cost, shape, 1)
        customers = _axis("customer_ids", customer_side, cost, shape, 0)

        def array(field: str, values: Any, *axes: Axis) -> Floats:
            infinite = field in ("cost", "capacity")  # no route; no limit
            ids = (axis.ids for axis in axes)
            return checks.labelled(field, aligned(field, values, axes), *ids, infinite=infinite)

        def points(field: str, values: Any, axis: Axis) -> Floats | None:
            if values is None:
                return None
            values = aligned(field, values, [axis])
            return checks.labelled(field, values, axis.ids, "xy", signed=True)

        def names(field: str, values: Any, axis: Axis) -> tuple[str, ...] | None:
            texts = None if values is None else tuple(map(str, aligned(field, values, [axis])))
            if texts is not None and (isinstance(values, str) or len(texts) != len(axis.ids)):
                raise InputError(f"{field} must be a list of {len(axis.ids)} names.")
            return texts

        demand = array("demand", demand, customers)
        if capacity is not None and np.isinf(array("capacity", capacity, sites)).all():
            capacity = None
        vars(self).update(
            cost=array("cost", cost, customers, sites),
            fixed_cost=array("fixed_cost", fixed_cost, sites),
            capacity=array("capacity", math.fsum(demand) if capacity is None else capacity, sites),
            demand=demand,
            penalty=array("penalty", penalty, customers),
            facility_ids=sites.ids,
            customer_ids=customers.ids,
            facility_xy=points("facility_xy", facility_xy, sites),
            customer_xy=points("customer_xy", customer_xy, customers),
            geographic=bool(geographic),
            notes=tuple(notes),
            unlimited=capacity is None,
            facility_names=names("facility_names", facility_names, sites),
            customer_names=names("customer_names", customer_names, customers),
        )

    @cached_property
    def total_demand(self) -> float:
        """D, the sum of all demands."""
        return math.fsum(self.demand)

    def replace(self, **changes: Any) -> "Instance":
        """A copy with some fields changed, such as ``instance.replace(penalty=20)``."""
        return Instance(**arguments(self) | changes)

    def __repr__(self) -> str:
        return (
            f"<Instance: {len(self.facility_ids)} sites × {len(self.customer_ids)} customers, "
            f"demand {self.total_demand:,.10g}>"
        )


def arguments(instance: Instance) -> dict[str, Any]:
    """The keyword arguments that rebuild `instance`."""
    values = {field.name: getattr(instance, field.name) for field in fields(instance)}
    if values.pop("unlimited"):
        values["capacity"] = None
    return {key: value for key, value in values.items() if not key.endswith("_names") or value}


def site_mask(instance: Instance, field: str, ids: Iterable[Any] | str) -> Bools:
    """The 0/1 vector of the sites that a caller chose: by id, with a dict, or with a mask."""
    chosen = selected(field, ids, instance.facility_ids)
    if unknown := sorted(chosen.keys() - set(instance.facility_ids)):
        raise InputError(
            f"{field} names {checks.listing(unknown)}, which is no known site. "
            f"The sites are {checks.listing(instance.facility_ids, 20)}."
        )
    return np.array([chosen.get(name, False) for name in instance.facility_ids])


def site_names(instance: Instance, mask: Bools) -> tuple[str, ...]:
    return tuple(instance.facility_ids[j] for j in np.flatnonzero(mask))


def _axis(field: str, side: tuple[Any, ...], cost: Any, shape: tuple[int, ...], k: int) -> Axis:
    given, *vectors = side
    labels = [vector.axes[0] for vector in vectors if hasattr(vector, "axes")]
    axis = axis_for(field, given, shape[k], [*labels, *getattr(cost, "axes", [])[k : k + 1]])
    if len(axis.ids) != shape[k]:
        raise InputError(
            f"{field} has {len(axis.ids)} entries, but the shape of cost (customers × facilities) "
            f"needs {shape[k]}."
        )
    return axis


def _refuse_transposed(
    cost: Any, shape: tuple[int, ...], customer_side: tuple[Any, ...], site_side: tuple[Any, ...]
) -> None:
    def fits(side: tuple[Any, ...], k: int) -> bool:
        vectors = [v for v in side if isinstance(v, Sized) and getattr(v, "ndim", 1) == 1]
        vectors = [v for v in vectors if not isinstance(v, str)]
        if any(len(vector) != shape[k] for vector in vectors):
            return False
        if not hasattr(cost, "axes") or counts_rows(cost.axes[k]):
            return True
        ids = [v if v is side[0] else getattr(v, "axes", [()])[0] for v in vectors]
        labels = set(map(str, cost.axes[k]))
        return all(counts_rows(some) or set(map(str, some)) == labels for some in ids)

    as_given = fits(customer_side, 0) and fits(site_side, 1)
    if not as_given and fits(customer_side, 1) and fits(site_side, 0):
        raise InputError(
            f"cost has shape {shape}, and seems to be transposed: it needs a row for each customer "
            "and a column for each site. Transpose it, or check the lengths of demand, penalty, "
            "fixed_cost, capacity, customer_ids and facility_ids."
        )
