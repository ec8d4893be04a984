"""The second stage under an operator other than the paper's two."""

import decimal
from functools import cached_property
from typing import Any

import numpy as np

from rbo_flp.engine.second_stage import paths
from rbo_flp.engine.second_stage.paths import Array, Network
from rbo_flp.engine.second_stage.recourse import EXACT, Allocation, Recourse, decimals
from rbo_flp.engine.second_stage.watch import Watch
from rbo_flp.problem import checks
from rbo_flp.problem.checks import Bools, Floats
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.instance import Instance, site_names
from rbo_flp.problem.labels import Axis, aligned
from rbo_flp.problem.operators import Allocator, Operator, name_of, objective_of
from rbo_flp.problem.question import Question

SLACK = 1e-6  # the share by which a function's flows may overstep, as an LP solver's do


def recourse_for(question: Question) -> Recourse:
    instance, operator = question.instance, question.operator
    if question.paper_model or operator is None:
        return Recourse(instance, question.paper_model or question.model)
    if isinstance(operator, Operator):
        return LinearRecourse(instance, operator)
    return FunctionRecourse(instance, operator)


class LinearRecourse(Recourse):
    """Two flow problems: the operator's, and then the designer's among the operator's optima."""

    def __init__(self, instance: Instance, operator: Operator) -> None:
        super().__init__(instance, "ro")
        self._objective = np.column_stack(objective_of(operator, instance))
        self._whole_objective = _as_whole_numbers(self._objective)
        self._sign = -1 if operator.pessimistic else 1

    def allocate(self, survivors: Bools, watch: Watch) -> Allocation:
        if self._whole_objective is not None:
            problem = self.network, self._whole_objective, self._designer_cost
            flow, peak = _in_turn(paths.solve, *problem, survivors, watch)
            allocation = self.allocation_of(survivors, flow)
            if self.is_certain(allocation.cost, peak, survivors):
                return allocation
        return self.allocate_exactly(survivors, watch)

    def allocate_exactly(self, survivors: Bools, watch: Watch) -> Allocation:
        with decimal.localcontext(EXACT):
            flow, _ = _in_turn(paths.solve.plain, *self._exact_problem, survivors, watch)
        return self.allocation_of(survivors, flow.astype(float))

    @cached_property
    def _designer_cost(self) -> Floats:
        return np.where(np.isinf(self.unit_cost), np.inf, self._sign * self.unit_cost)

    @cached_property
    def _exact_problem(self) -> tuple[Network, Array, Array]:
        whole = self._whole_objective
        objective = decimals(self._objective if whole is None else whole)
        return self.exact_network, objective, decimals(self._designer_cost)


def _in_turn(
    solve: Any, network: Network, objective: Array, cost: Array, survivors: Bools, watch: Watch
) -> tuple[Array, Any]:
    """The flows that cost least among those best for `objective`, and the highest price met."""
    sites, columns = survivors.nonzero()[0], np.append(survivors, True)
    zeros = np.zeros(len(sites) + 1, cost.dtype)
    _, price, _ = solve(network._replace(cost=objective), sites, zeros.copy(), watch.meter)
    watch.check()

    # The operator's optima use only each customer's best offers, and fill every site with a price.
    offers = objective[:, columns] + price
    fault = (offers > offers.min(axis=1)[:, None]).astype(int) + (price == 0)
    # A fine for either fault, above what any chain of reroutings can save, keeps to those optima.
    dearest = abs(cost[cost < network.infinity]).max()
    fine = (len(sites) + 2) * dearest or 1
    fined = cost.copy()
    fined[:, columns] += dearest + fine * fault
    flow, _, peak = solve(network._replace(cost=fined), sites, zeros, watch.meter)
    watch.check()
    return flow, peak[0] + 3 * fine


def _as_whole_numbers(objective: Floats) -> Floats | None:
    """The objective in units that floats add exactly, so that a tie is a tie; None if it won't fit.

    A typed number must fit as it is. A computed one may lose its last digits, which are noise.
    """
    values = np.unique(objective[np.isfinite(objective) & (objective > 0)])
    if not len(values):
        return objective
    scale = 10.0 ** min(300, np.floor(np.log10(2.0**49 / objective.shape[1] / values[-1])))
    error = abs(np.round(values * scale) / (values * scale) - 1)
    inexact = values[error > 1e-15].tolist()
    if error.max() > 1e-9 or any(float(f"{value:.13g}") == value for value in inexact[:10_000]):
        return None
    return np.round(objective * scale)


class FunctionRecourse(Recourse):
    """The caller's own function allocates, and its flows are checked."""

    def __init__(self, instance: Instance, function: Allocator) -> None:
        super().__init__(instance, "ro")
        self._function = function

    def allocate(self, survivors: Bools, watch: Watch) -> Allocation:
        instance = self.instance
        flows: Floats = np.zeros(instance.cost.shape)
        if survivors.any():
            returned = self._function(instance, survivors.copy())
            try:
                flows = _feasible_flows(instance, survivors, returned)
            except InputError as fault:
                working = checks.listing(site_names(instance, survivors))
                name = name_of(self._function)
                raise InputError(f"The operator {name}, with {working} working: {fault}") from None
        unmet = np.maximum(0, instance.demand - flows.sum(axis=1))
        unmet[unmet <= self.network.dust] = 0
        return self.allocation_of(survivors, np.vstack([flows.T[survivors], unmet]))


def _feasible_flows(instance: Instance, working: Bools, returned: Any) -> Floats:
    customers, sites, demand = instance.customer_ids, instance.facility_ids, instance.demand
    flows = checks.floats(
        "its flows", aligned("its flows", returned, [Axis(customers), Axis(sites)])
    )
    if flows.shape != instance.cost.shape:
        got = "nothing" if returned is None else f"the shape {flows.shape}"
        raise InputError(
            f"it returned {got}, not flows of shape {instance.cost.shape}, customers × sites."
        )

    slack = SLACK * demand[:, None]
    usable = working & np.isfinite(instance.cost)
    for wrong, reason in (
        (~np.isfinite(flows) | (flows < -slack), "a flow must be finite and not negative"),
        ((flows > slack) & ~working, "that site is not working"),
        ((flows > slack) & ~usable, "there is no such route"),
    ):
        if wrong.any():
            i, j = np.argwhere(wrong)[0]
            raise InputError(
                f"it ships {flows[i, j]:g} from {sites[j]!r} to {customers[i]!r}, but {reason}."
            )
    flows = np.where(usable & (flows > 0), flows, 0)
    for ids, totals, limits, limit in (
        (sites, flows.sum(axis=0), instance.capacity, "capacity"),
        (customers, flows.sum(axis=1), demand, "demand"),
    ):
        for k in np.flatnonzero(totals > limits * (1 + SLACK)):
            raise InputError(
                f"the flows of {ids[k]!r} add up to {totals[k]:.10g}, "
                f"but its {limit} is {limits[k]:.10g}."
            )
    return flows
