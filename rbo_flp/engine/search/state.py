"""One solve in progress: the best design, the lower bound and the history."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from rbo_flp.engine.search.clock import Clock
from rbo_flp.engine.second_stage.adversary import Unproven
from rbo_flp.engine.second_stage.listing import adversary_for
from rbo_flp.engine.second_stage.recourse import TOLERANCE, Allocation, Recourse
from rbo_flp.problem.checks import Bools
from rbo_flp.problem.errors import Stop
from rbo_flp.problem.instance import site_names
from rbo_flp.problem.question import Question
from rbo_flp.results.history import Candidate, Iteration


class Search:
    """`design` always obeys the rules and has a proven worst case, `worst`.

    The bounds concern the objective, f·y + w·Q(y) + (1 − w)·max Q, where w is `weight`.
    """

    def __init__(self, question: Question, recourse: Recourse, gap: float, clock: Clock) -> None:
        self.question, self.instance, self.rules = question, question.instance, question.rules
        self.recourse, self.clock, self.weight = recourse, clock, question.normal_weight
        self.gamma = min(question.gamma, int(question.threats.closes.any(axis=1).sum()))
        self.adversary = adversary_for(question, recourse)
        self.gap = max(gap, TOLERANCE)
        self.history: list[Iteration] = []
        self.candidate: Candidate | None = None
        self.subproblem_seconds = 0.0
        self._recorded_at = 0.0
        self.design = self.rules.cheapest
        with self.timing_subproblem():
            self.worst = self.adversary.worst_case(self.design)
        self.latest = (self.design, self.worst.survivors)
        self.lower = float(self.instance.fixed_cost @ self.design)
        self.upper = self.objective(self.design, self.worst.cost)

    @property
    def target(self) -> float:
        """Designs that cost this much or more need not be examined."""
        return self.upper * (1 - self.gap)

    @property
    def closed(self) -> bool:
        return self.lower >= self.target

    def raise_lower(self, bound: float) -> None:
        self.lower = min(self.upper, max(self.lower, float(bound)))

    def settled(self, design: Bools, normal: float | None = None) -> float:
        """f·y + w·Q(y), which no adversary changes. `normal` stands in for Q(y), if given."""
        if normal is None:
            normal = self.recourse(design).cost if self.weight else 0.0
        return float(self.instance.fixed_cost @ design) + self.weight * normal

    def objective(self, design: Bools, worst: float, normal: float | None = None) -> float:
        return self.settled(design, normal) + (1 - self.weight) * worst

    def cutoff(
        self, design: Bools, normal: float | None = None, rival: float | None = None
    ) -> float:
        """The worst second stage from which `design` cannot beat `rival`, or the best so far."""
        rival = self.upper * (1 - TOLERANCE / 10) if rival is None else rival
        room = rival - self.settled(design, normal)
        if self.weight == 1:
            return math.inf if room > 0 else -math.inf
        return room / (1 - self.weight)

    def examine(self, design: Bools, hint: Bools | None = None) -> Allocation:
        """Prove `design` no better than the best so far, or make it the best."""
        self.clock.check()
        with self.timing_subproblem():
            try:
                worst = self.adversary.worst_case(design, hint, self.cutoff(design))
            except Unproven as stopped:
                self.propose(design, stopped.least, stopped.most)
                raise
        self.accept(design, worst)
        return worst

    def accept(self, design: Bools, worst: Allocation, normal: float | None = None) -> None:
        """`worst` is the design's worst case, or a scenario that reaches its cutoff."""
        if worst.cost < self.cutoff(design, normal):
            self.design, self.worst = design.copy(), worst
            self.upper = self.objective(design, worst.cost, normal)
            self.lower = min(self.lower, self.upper)
        self.latest = (design, worst.survivors)

    def propose(
        self, design: Bools, least: float, most: float, normal: float | None = None
    ) -> None:
        """Remember the most promising design whose worst second stage is only known roughly."""
        rival = self.upper if self.candidate is None else self.candidate.least_cost
        if math.isfinite(most):
            with suppress(Stop):  # its normal year may be unsolved, with no time left
                costs = self.objective(design, least, normal), self.objective(design, most, normal)
                if costs[0] < rival:
                    self.candidate = Candidate(site_names(self.instance, design), *costs)

    @contextmanager
    def timing_subproblem(self) -> Iterator[None]:
        start = time.perf_counter()
        try:
            yield
        finally:
            self.subproblem_seconds += time.perf_counter() - start

    def record(self) -> None:
        """End an iteration. Time not spent on worst cases counts as master time."""
        now, (design, survivors) = self.clock.elapsed, self.latest
        master = max(0.0, now - self._recorded_at - self.subproblem_seconds)
        names = site_names(self.instance, design), site_names(self.instance, design & ~survivors)
        self.history.append(
            Iteration(self.lower, self.upper, master, self.subproblem_seconds, *names)
        )
        self._recorded_at, self.subproblem_seconds = now, 0.0

    def finish(self) -> None:
        """Record what was found since the last iteration ended."""
        recorded = self.history and self.history[-1][:2] == (self.lower, self.upper)
        if not (recorded and self.closed):
            self.record()
