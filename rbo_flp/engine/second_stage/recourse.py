"""The second stage, (1b) to (1f): what one set of surviving sites costs.

RBO's operator is a cost minimiser whose penalties carry a surcharge, so one method serves both
models. It runs on floats, and again on exact decimals wherever rounding could matter.
"""

import decimal
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rbo_flp.engine.second_stage import paths
from rbo_flp.engine.second_stage.paths import Array, Network
from rbo_flp.engine.second_stage.watch import Watch
from rbo_flp.problem.checks import Bools, Floats
from rbo_flp.problem.instance import Instance

TOLERANCE = 1e-9  # costs that differ by less, relatively, count as equal
DUST = 1e-14  # a quantity below this share of all demand is rounding error
NUDGE = 1e-12  # each penalty is raised by this share of itself, so that ties go to service
EXACT = decimal.Context(prec=2000)  # more digits than sums of products of floats can have
CACHED_NUMBERS = 2e7


def surcharge(instance: Instance) -> float:
    """λ̄: added to every penalty, it makes a cost minimiser serve all that it can."""
    cost, exists = instance.cost, np.isfinite(instance.cost)
    if exists.all():
        return max(0.0, float((cost - instance.penalty[:, None]).max()))
    # Serving one more unit may take a whole chain of reroutings.
    chain = min(cost.shape) * cost.max(where=exists, initial=0)
    return max(0.0, float(chain - instance.penalty.min()))


@dataclass(frozen=True, eq=False)
class Allocation:
    """An optimal second stage. Only the flows that are not zero are kept."""

    survivors: Bools
    cost: float  # Q(S)
    served: float
    customer: NDArray[np.intp]
    source: NDArray[np.intp]  # a site, or |F| for unmet demand
    amount: Floats
    price: Floats  # π, the duals of (1d); empty under a user's own operator


class Recourse:
    """Q(S) for one instance and model, remembered for each survivor set S."""

    def __init__(self, instance: Instance, model: str) -> None:
        self.instance, self.model = instance, model
        self.demand = instance.total_demand
        self.capacity = np.minimum(instance.capacity, self.demand)
        self.surcharge = surcharge(instance) if model == "rbo" else 0.0
        self.complete = bool(np.isfinite(instance.cost).all())
        self.unit_cost = np.column_stack([instance.cost, instance.penalty])
        self.watch = Watch()
        self._cache: dict[bytes, Allocation] = {}

        # Where some demand or capacity is as small as rounding error, nothing counts as dust.
        quantities = np.append(instance.demand, self.capacity)
        self._grainy = bool(((quantities > 0) & (quantities < TOLERANCE * self.demand)).any())
        steering = (instance.penalty + self.surcharge) * (1 + NUDGE)
        self.network = Network(
            cost=np.ascontiguousarray(np.column_stack([instance.cost, steering])),
            penalty=instance.penalty.copy(),
            demand=instance.demand.copy(),
            capacity=np.append(self.capacity, np.inf),
            share=np.full(len(self.capacity) + 1, np.inf),
            dust=0.0 if self._grainy else DUST * self.demand,
            infinity=np.inf,
        )

    def __call__(self, survivors: Bools) -> Allocation:
        key = survivors.tobytes()
        if (known := self._cache.get(key)) is None:
            if len(self._cache) * (4 * len(self.network.demand) + 100) > CACHED_NUMBERS:
                self._cache.clear()
            known = self._cache[key] = self.allocate(survivors.copy(), self.watch)
        return known

    def allocate(self, survivors: Bools, watch: Watch) -> Allocation:
        sites = survivors.nonzero()[0]
        flow, price, peak = paths.solve(self.network, sites, np.zeros(len(sites) + 1), watch.meter)
        watch.check()
        allocation = self.allocation_of(survivors, flow, price)
        if self.is_certain(allocation.cost, peak[0], survivors):
            return allocation
        return self.allocate_exactly(survivors, watch)

    def allocate_exactly(self, survivors: Bools, watch: Watch) -> Allocation:
        sites = survivors.nonzero()[0]
        with decimal.localcontext(EXACT):
            zeros = np.zeros(len(sites) + 1, object)
            flow, price, _ = paths.solve.plain(self.exact_network, sites, zeros, watch.meter)
        watch.check()
        return self.allocation_of(survivors, flow.astype(float), price.astype(float))

    def is_certain(self, cost: float, peak: float, sites: Bools) -> bool:
        """Whether rounding is negligible beside the total cost, with prices as high as `peak`."""
        return self.doubt(peak) <= TOLERANCE * (cost + float(self.instance.fixed_cost @ sites))

    def doubt(self, peak: float) -> float:
        """What rounding can cost: every unit misplaced by the last bit of the highest price."""
        if self._grainy:  # a whole customer may have been lost in a large site's last bit
            peak = max(peak, self.network.cost[:, -1].max())
        return 2 * float(np.finfo(float).eps) * self.demand * peak

    @cached_property
    def exact_network(self) -> Network:
        """The decimal numbers that the user wrote, so that 0.1 + 0.2 is 0.3."""
        instance, infinity = self.instance, Decimal("Infinity")
        extra = self.surcharge
        if extra:  # a little more, as λ̄ itself was rounded
            extra += NUDGE * (extra + instance.cost[np.isfinite(instance.cost)].max())
        penalty, demand = decimals(instance.penalty), decimals(instance.demand)
        with decimal.localcontext(EXACT):
            steering = penalty + Decimal(extra)
            capacity = np.minimum(decimals(instance.capacity), demand.sum())
        return Network(
            cost=np.column_stack([decimals(instance.cost), steering]),
            penalty=penalty,
            demand=demand,
            capacity=np.append(capacity, np.array([infinity])),
            share=np.full(len(capacity) + 1, infinity),
            dust=Decimal(0),
            infinity=infinity,
        )

    def shortage(self, survivors: Bools) -> float:
        """short(S), the least demand that must go unmet: the follower's optimum."""
        if not self.complete:
            return self.follower(survivors).cost
        short = self.demand - float(self.capacity @ survivors)
        return short if short > self.network.dust else 0.0

    @cached_property
    def follower(self) -> "Recourse":
        """The follower's own problem, a maximum flow: routes are free, and unmet units cost 1."""
        free = np.where(np.isfinite(self.instance.cost), 0.0, np.inf)
        follower = Recourse(self.instance.replace(cost=free, penalty=1), "ro")
        follower.watch = self.watch
        return follower

    def allocation_of(
        self, survivors: Bools, flow: Floats, site_price: Floats | None = None
    ) -> Allocation:
        """`flow` has a row for each survivor, and a last one for unmet demand."""
        columns = np.append(survivors, True).nonzero()[0]
        row, customer = flow.nonzero()
        source, amount = columns[row], flow[row, customer]
        offers = None if site_price is None else self.network.cost[:, columns] + site_price
        return Allocation(
            survivors,
            cost=float(self.unit_cost[customer, source] @ amount),
            served=float(flow[:-1].sum()),
            customer=customer,
            source=source,
            amount=amount,
            price=np.zeros(0) if offers is None else offers.min(axis=1),
        )


def decimals(values: Floats) -> Array:
    return np.array([Decimal(repr(v)) for v in values.ravel().tolist()]).reshape(values.shape)
