"""What floating point adds to Algorithm 1. In exact arithmetic this file would not be needed.

A MIP solver works to about six digits, and the data may span twenty. So:

- No cost is taken from a MIP. It proposes a scenario, and `Search.examine` proves the worst case.
- The solver sees a rescaled *relaxation* of the master, so the bound is valid for the true one.
- No design is proposed twice, so the loop ends even if the relaxation cannot close the gap.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import pyomo.environ as pyo

from rbo_flp.engine.mip.matrix import Matrix, matrix_of
from rbo_flp.engine.mip.running import MipSolver, stoppable
from rbo_flp.engine.mip.solvers import Answer
from rbo_flp.engine.search.state import Search
from rbo_flp.engine.second_stage.recourse import TOLERANCE
from rbo_flp.problem.checks import Bools, Floats
from rbo_flp.problem.errors import SolveError
from rbo_flp.problem.instance import Instance, site_names

SIZE = 1024.0  # of every row, continuous variable and objective, once rescaled
NEGLIGIBLE = 1e-6  # a term below this share of its row is too small for a solver
OUTSIZE = 1e3  # and one above this multiple is too large
MARGIN = 1e-7  # the share of the upper bound by which a solver's bound may be off
MOST_TIES = 64  # designs within that margin that are examined, before the rest count as equal
PRICED_OUT = 1.01  # times the upper bound: what the master must pay for an examined design
TINY_DEMAND = 1e-3  # of a site's capacity

Builder = Callable[..., Any]


class Safeguards:
    """Steps 2 and 3 of one solve."""

    def __init__(self, search: Search, solver: MipSolver) -> None:
        self.search, self.solver = search, solver
        self.proposed: list[Bools] = []
        self.ties = 0

    def solve_master(self, build: Builder) -> tuple[Bools, float]:
        """A design that obeys the rules, and a valid lower bound."""
        search = self.search
        while True:
            design, bound = self._attempt_master(build)
            self.proposed.append(design)
            # The solver may overstep the budget by its tolerance.
            if search.rules.allow(design) or bound >= search.target:
                return design, bound

    def _attempt_master(self, build: Builder) -> tuple[Bools, float]:
        search = self.search
        # Presolve can cut off the optimum of a delicate model, which so needs a second opinion.
        wanted = 2 if _is_delicate(search) else 1
        opinions = list(islice(self._opinions(build, alone=wanted == 1), wanted))
        if not opinions:
            raise SolveError(
                "Numerical trouble: the solver found no credible optimum of the master problem. "
                "The methods 'screen' and 'branch-cut' use no big-M and should succeed."
            )
        design, bound = min(opinions, key=lambda opinion: opinion[1])
        self.ties += bound >= search.upper * (1 - 2 * MARGIN)
        return design, search.upper if self.ties > MOST_TIES else bound

    def _opinions(self, build: Builder, alone: bool) -> Iterator[tuple[Bools, float]]:
        """Credible optima of the master: with presolve, without, and then of RO's master.

        RO's is a simpler relaxation, by Proposition 1. `alone` says that one opinion will do.
        """
        search = self.search
        fallback = [partial(build, model="ro", operator=None)] * (
            search.question.paper_model != "ro"
        )
        for builder in (build, *fallback):
            matrix, unit = stoppable(search.clock, self._master, builder)
            for presolve in (True, False):
                answer = self._solve("master", matrix, presolve)
                design, bound = self._sites(answer), answer.bound * unit - MARGIN * search.upper
                if bound > PRICED_OUT * search.upper * (1 + 1e-4):
                    continue  # the best design so far disproves it
                if search.clock.expired and alone:
                    search.raise_lower(bound)
                search.clock.check()
                if _a_neighbour_costs_less(search, design, bound):
                    continue
                is_new = not any((design == earlier).all() for earlier in self.proposed)
                if answer.optimal and (is_new or bound >= search.target):
                    yield design, bound

    def _master(self, build: Builder) -> tuple[Matrix, float]:
        instance, upper = self.search.instance, self.search.upper
        master = build()
        master.eta.setub(2 * upper)

        # These designs cost at least the upper bound, as their scenarios would show if exact.
        master.priced_out = pyo.ConstraintList()
        for design in self.proposed:
            changes = sum(1 - y if on else y for y, on in zip(master.y.values(), design))
            master.priced_out.add(master.eta >= PRICED_OUT * upper * (1 - changes))

        # (1c) is too coarse to stop a closed site from serving a tiny customer.
        capacity = dict(zip(instance.facility_ids, self.search.recourse.capacity))
        master.tiny_only_if_open = pyo.ConstraintList()
        for block in master.scenario.values():
            for (_, j), x in block.x.items():
                if x.ub < TINY_DEMAND * capacity[j]:
                    master.tiny_only_if_open.add(x <= x.ub * master.y[j])
        return conditioned(matrix_of(master))

    def solve_subproblem(self, build: Builder) -> Bools:
        """The failures that the MIP believes to be worst."""
        search = self.search

        def subproblem() -> Matrix:
            instance = _with_capped_prices(search.instance, search.upper)
            model = search.question.paper_model  # which the capped prices must not change
            sp = build(instance, model=model, operator=None) if model else build(instance)
            return conditioned(matrix_of(sp))[0]

        with search.timing_subproblem():
            matrix = stoppable(search.clock, subproblem)
            return self._sites(self._solve("subproblem", matrix, presolve=True))

    def list_scenarios(self, design: Bools) -> Bools:
        """The worst failures, where there is no MIP to find them."""
        with self.search.timing_subproblem():
            return design & ~self.search.adversary.worst_case(design).survivors

    def prove_worst_case(self, design: Bools, failed: Bools) -> tuple[str, ...]:
        """Evaluate `design` exactly. Return `failed`, unless another scenario proves worse."""
        search = self.search
        failed = self._allowed(design, failed)
        worst = search.examine(design, design & ~failed)
        if search.recourse(design & ~failed).cost < worst.cost * (1 - TOLERANCE):
            failed = self._allowed(design, design & ~worst.survivors)
        return site_names(search.instance, failed)

    def _allowed(self, design: Bools, failed: Bools) -> Bools:
        """A scenario that holds for every design, and fails the same open sites; or else none."""
        search, threats = self.search, self.search.question.threats
        if search.question.events is not None:  # an event happens whole, closed sites and all
            return threats.sites(threats.behind(design, failed, search.gamma) or ())
        too_many = failed.sum() > search.gamma or (failed & search.rules.protected).any()
        return np.zeros_like(design) if too_many else failed

    def _solve(self, name: str, matrix: Matrix, presolve: bool) -> Answer:
        gap = min(self.search.gap / 10, (PRICED_OUT - 1) / 2)
        return self.solver.solve(name, matrix, gap, self.search.clock, presolve)

    def _sites(self, answer: Answer) -> Bools:
        """y or s, which each model declares first."""
        count = len(self.search.instance.facility_ids)
        return np.zeros(count, bool) if answer.x is None else answer.x[:count] > 0.5


def _a_neighbour_costs_less(search: Search, design: Bools, bound: float) -> bool:
    """That disproves `bound`. Presolve can lose the optimum even on harmless data."""
    limit = min(bound, search.upper) * (1 - MARGIN)
    neighbours = design ^ np.eye(len(design), dtype=bool)
    for neighbour in neighbours[search.rules.allow(neighbours)]:
        cutoff = search.cutoff(neighbour, rival=limit)
        if cutoff > 0 and search.adversary.worst_case(neighbour, cutoff=cutoff).cost < cutoff:
            return True
    return False


def _is_delicate(search: Search) -> bool:
    """Whether some quantity is tiny, some price is outsize, or an operator may have near ties."""
    if search.question.paper_model is None:
        return True
    instance, capacity = search.instance, search.recourse.capacity
    quantities = np.append(instance.demand, capacity)
    prices = np.append(instance.cost[np.isfinite(instance.cost)], instance.penalty)
    tiny = (quantities > 0) & (quantities < 10 * NEGLIGIBLE * instance.total_demand)
    return bool(tiny.any() or prices.max() * instance.demand.max() > OUTSIZE * search.upper)


def _with_capped_prices(instance: Instance, upper: float) -> Instance:
    """An outsize price would make every big-M of the subproblem outsize too."""
    cap = OUTSIZE * upper / (instance.total_demand or 1.0)
    cost = np.where(np.isfinite(instance.cost), np.minimum(instance.cost, cap), np.inf)
    return instance.replace(cost=cost, penalty=np.minimum(instance.penalty, cap))


def conditioned(matrix: Matrix) -> tuple[Matrix, float]:
    """A relaxation of `matrix` with numbers of moderate size, and the unit of its objective.

    Every solution of `matrix` stays feasible, at the same cost. Binaries keep their meaning.
    """
    row, column, rows = matrix.row, matrix.column, len(matrix.row_lower)
    reach = matrix.value * matrix.upper[column]  # each term lies between 0 and this

    # A term that only uses up its row's room can be capped. The others set the row's size.
    uses_room = np.where(
        reach > 0, np.isinf(matrix.row_lower)[row], np.isinf(matrix.row_upper)[row]
    )
    sides = np.abs([matrix.row_lower, matrix.row_upper])
    size = np.where(np.isfinite(sides), sides, 0).max(axis=0)
    np.maximum.at(size, row[~uses_room], np.abs(reach[~uses_room]))
    roomless = size[row] == 0
    np.maximum.at(size, row[roomless], np.abs(reach[roomless]))
    reach = reach.clip(-OUTSIZE * size[row], OUTSIZE * size[row])

    # A negligible term is left out, and its row widened by the most that it could matter.
    kept = np.abs(reach) > NEGLIGIBLE * size[row]
    left_out = np.where(kept, 0, reach)
    row_lower = matrix.row_lower - np.bincount(row, left_out.clip(min=0), rows)
    row_upper = matrix.row_upper - np.bincount(row, left_out.clip(max=0), rows)

    column_unit = np.where(matrix.binary, 1, _unit(matrix.upper))
    row_unit = _unit(size)
    upper = matrix.upper / column_unit
    cost = np.where(upper > 0, matrix.cost * column_unit, 0)
    cost_unit = float(_unit(np.abs(cost * upper).max()))
    relaxation = replace(
        matrix,
        cost=cost / cost_unit,
        lower=matrix.lower / column_unit,
        upper=upper,
        row_lower=row_lower / row_unit,
        row_upper=row_upper / row_unit,
        row=row[kept],
        column=column[kept],
        value=reach[kept] / upper[column[kept]] / row_unit[row[kept]],
    )
    return relaxation, cost_unit


def _unit(size: Floats) -> Floats:
    """The power of two in which `size` is about SIZE. It divides without rounding."""
    return np.ldexp(1 / SIZE, np.frexp(size)[1])
