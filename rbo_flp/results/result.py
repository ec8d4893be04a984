"""What a solve returns."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from rbo_flp.problem.checks import Bools, Floats
from rbo_flp.problem.instance import Instance, site_mask
from rbo_flp.problem.operators import Allocator, Operator, name_of
from rbo_flp.results import summary
from rbo_flp.results.facts import BreakEven
from rbo_flp.results.history import Candidate, Iteration, relative_gap
from rbo_flp.results.notes import input_notes

if TYPE_CHECKING:
    import pandas as pd

_MEASURES = (
    "total_cost",
    "lower_bound",
    "gap",
    "fixed_cost",
    "transport_cost",
    "penalty_cost",
    "served",
    "unmet",
    "unit_service_cost",
    "utilisation",
    "seconds",
    "normal_cost",
    "objective",
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """A design, its worst disruption and the allocation that follows. Immutable.

    Attributes:
        instance: the data that was solved.
        model: ``"rbo"`` or ``"ro"``.
        gamma: Γ.
        method: the method that ran. After :func:`evaluate` it is ``"evaluate"``, or
            ``"what-if"`` if the failure was named; the bound then concerns that design alone.
        formulation: ``"compact"`` or ``"kkt"`` for C&CG, and otherwise ``None``.
        status: ``"optimal"`` (proven within the gap asked for), ``"time_limit"`` or
            ``"interrupted"``.
        open: ids of the open sites.
        keep_open: ids of the sites that had to be open.
        disrupted: ids of the sites that fail in the worst case.
        lower_bound: no design has a lower `objective`, whatever the status.
        guaranteed_service: the least demand served over all disruptions, or ``None`` where
            it was not computed.
        seconds: time spent solving.
        keep_closed: ids of the sites that could not open.
        protected: ids of the sites that cannot fail.
        min_sites: the fewest sites allowed, or ``None``.
        max_sites: the most sites allowed, or ``None``.
        budget: the cap on the fixed costs, or ``None``.
        candidate: ``None``, or a more promising design whose worst case was not proven in
            time. Its sites are ``open``; its objective is from ``least_cost`` to ``most_cost``.
        break_even: ``None`` unless :func:`solve` found it best to open nothing, in one of the
            paper's two models. Above its ``penalty``, for all customers, the sites in ``open``
            pay. That is ``None`` if no penalty is enough, and an upper bound unless ``proven``.
        operator: the one that was given, or ``None``.
        events: the sites of each event, or ``None``.
        happened: the names of the events that close the sites in `disrupted`.
        normal_weight: the share of `objective` that is the normal year's.
    """

    instance: Instance
    model: str
    gamma: int
    method: str
    formulation: str | None
    status: str
    open: tuple[str, ...]
    keep_open: tuple[str, ...]
    disrupted: tuple[str, ...]
    lower_bound: float
    guaranteed_service: float | None
    seconds: float
    keep_closed: tuple[str, ...] = ()
    protected: tuple[str, ...] = ()
    min_sites: int | None = None
    max_sites: int | None = None
    budget: float | None = None
    candidate: Candidate | None = None
    break_even: BreakEven | None = None
    operator: Operator | Allocator | None = None
    events: dict[str, tuple[str, ...]] | None = None
    happened: tuple[str, ...] = ()
    normal_weight: float = 0.0
    _normal_second_stage: float | None = None  # earlier releases did not store it
    _x: Floats
    _u: Floats
    _iterations: tuple[Iteration, ...]

    def __post_init__(self) -> None:
        self._x.flags.writeable = self._u.flags.writeable = False

    @property
    def _y(self) -> Bools:
        return site_mask(self.instance, "open", self.open)

    @property
    def fixed_cost(self) -> float:
        """Σ f_j y_j."""
        return float(self.instance.fixed_cost @ self._y)

    @property
    def transport_cost(self) -> float:
        """Σ c_ij x_ij."""
        return float(self.instance.cost[self._x > 0] @ self._x[self._x > 0])

    @property
    def penalty_cost(self) -> float:
        """Σ ρ_i u_i."""
        return float(self.instance.penalty @ self._u)

    @property
    def total_cost(self) -> float:
        """The proven worst-case cost of the design, (1a) or (1h), whatever the status."""
        return self.fixed_cost + self.transport_cost + self.penalty_cost

    @cached_property
    def normal_cost(self) -> float:
        """The design's cost when nothing fails, fixed costs included."""
        if self._normal_second_stage is None:
            from rbo_flp._legacy.stored import normal_cost

            return normal_cost(self)
        return self.fixed_cost + self._normal_second_stage

    @property
    def objective(self) -> float:
        """What was minimised, which is `total_cost` or its weighted mean with `normal_cost`."""
        weight = self.normal_weight
        return (
            weight * self.normal_cost + (1 - weight) * self.total_cost
            if weight
            else self.total_cost
        )

    @property
    def gap(self) -> float:
        """(objective − lower bound) / objective."""
        return relative_gap(self.lower_bound, self.objective)

    @property
    def served(self) -> float:
        """The service volume Σ x_ij, in the scenario that is worst for cost."""
        return float(self._x.sum())

    @property
    def unmet(self) -> float:
        """Σ u_i."""
        return float(self._u.sum())

    @property
    def unit_service_cost(self) -> float:
        """Total cost per unit served (section 5.3); NaN if nothing is served."""
        return self.total_cost / self.served if self.served else math.nan

    @property
    def utilisation(self) -> float:
        """ω of section 5.4, the mean of load / capacity over open sites, failed ones included.

        Sites with no capacity, or with no limit to it, are left out. NaN if none is left.
        """
        counted = self._y & (self.instance.capacity > 0) & np.isfinite(self.instance.capacity)
        if self.instance.unlimited or not counted.any():
            return math.nan
        return float((self._x.sum(axis=0)[counted] / self.instance.capacity[counted]).mean())

    @property
    def sites(self) -> "pd.DataFrame":
        """One row for each site, with open, disrupted, fixed_cost, capacity, load."""
        instance = self.instance
        return _frame(
            facility=instance.facility_ids,
            open=self._y,
            disrupted=site_mask(instance, "disrupted", self.disrupted),
            fixed_cost=instance.fixed_cost,
            capacity=math.nan if instance.unlimited else instance.capacity,
            load=self._x.sum(axis=0),
        ).set_index("facility")

    @property
    def customers(self) -> "pd.DataFrame":
        """One row for each customer, with demand, served, unmet."""
        return _frame(
            customer=self.instance.customer_ids,
            demand=self.instance.demand,
            served=self._x.sum(axis=1),
            unmet=self._u,
        ).set_index("customer")

    @property
    def flows(self) -> "pd.DataFrame":
        """One row for each shipment, with facility, customer, quantity, cost."""
        j, i = np.nonzero(self._x.T)
        return _frame(
            facility=[self.instance.facility_ids[k] for k in j],
            customer=[self.instance.customer_ids[k] for k in i],
            quantity=self._x[i, j],
            cost=self._x[i, j] * self.instance.cost[i, j],
        )

    @property
    def history(self) -> "pd.DataFrame":
        """One row for each iteration, with bounds, master and subproblem time, design, scenario."""
        columns = {
            name: [getattr(row, name) for row in self._iterations] for name in Iteration._fields
        }
        numbers = range(1, len(self._iterations) + 1)
        return _frame(iteration=numbers, **columns).set_index("iteration")

    def to_dict(self) -> dict[str, Any]:
        """What ``--json`` prints. Undefined measures are ``None``."""
        measures = {name: getattr(self, name) for name in _MEASURES}
        if self.guaranteed_service is not None:
            measures["guaranteed_service"] = self.guaranteed_service
        return {
            "status": self.status,
            "model": self.model,
            "gamma": self.gamma,
            "method": self.method,
            "formulation": self.formulation,
            "open": list(self.open),
            "keep_open": list(self.keep_open),
            "keep_closed": list(self.keep_closed),
            "protected": list(self.protected),
            "min_sites": self.min_sites,
            "max_sites": self.max_sites,
            "budget": self.budget,
            "operator": None if self.operator is None else name_of(self.operator),
            "events": self.events and {name: list(sites) for name, sites in self.events.items()},
            "normal_weight": self.normal_weight,
            "disrupted": list(self.disrupted),
            "happened": list(self.happened),
            "candidate": self.candidate
            and self.candidate._asdict() | {"open": list(self.candidate.open)},
            "break_even": self.break_even
            and self.break_even._asdict() | {"open": list(self.break_even.open)},
            "missing_routes": summary.missing_routes(self.instance),
            "unlimited_sites": list(summary.unlimited_sites(self.instance)),
            **{name: None if math.isnan(value) else value for name, value in measures.items()},
            "iterations": len(self._iterations),
            "notes": input_notes(self),
        }

    def __repr__(self) -> str:
        return summary.as_text(self)

    def _repr_html_(self) -> str:
        return summary.as_html(self)


def _frame(**columns: Any) -> "pd.DataFrame":
    import pandas as pd  # a third of a second that solving does not need

    return pd.DataFrame(columns)
