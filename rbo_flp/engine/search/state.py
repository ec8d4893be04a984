"""One solve in progress: the best design, the lower bound and the history."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rbo_flp.engine.search.clock import Clock
from rbo_flp.engine.second_stage.adversary import Adversary, Unproven
from rbo_flp.engine.second_stage.recourse import TOLERANCE, Allocation, Recourse
from rbo_flp.problem.checks import Bools
from rbo_flp.problem.instance import site_names
from rbo_flp.problem.question import Question
from rbo_flp.results.history import Candidate, Iteration


class Search:
    """`design` always obeys the rules and has a proven worst case, `worst`."""

    def __init__(self, question: Question, recourse: Recourse, gap: float, clock: Clock) -> None:
        self.question, self.instance, self.rules = question, question.instance, question.rules
        self.recourse, self.clock = recourse, clock
        self.gamma = min(question.gamma, int((~self.rules.protected).sum()))
        self.adversary = Adversary(recourse, self.gamma, self.rules.protected)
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
        self.upper = self.lower + self.worst.cost

    @property
    def target(self) -> float:
        """Designs that cost this much or more need not be examined."""
        return self.upper * (1 - self.gap)

    @property
    def closed(self) -> bool:
        return self.lower >= self.target

    def raise_lower(self, bound: float) -> None:
        self.lower = min(self.upper, max(self.lower, float(bound)))

    def cutoff(self, design: Bools) -> float:
        """The second-stage cost from which `design` is no better than the best so far."""
        return self.upper * (1 - TOLERANCE / 10) - float(self.instance.fixed_cost @ design)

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

    def accept(self, design: Bools, worst: Allocation) -> None:
        """`worst` is the design's worst case, or a scenario that reaches its cutoff."""
        if worst.cost < self.cutoff(design):
            self.design, self.worst = design.copy(), worst
            self.upper = float(self.instance.fixed_cost @ design) + worst.cost
            self.lower = min(self.lower, self.upper)
        self.latest = (design, worst.survivors)

    def propose(self, design: Bools, least: float, most: float) -> None:
        """Remember the most promising design whose worst second stage is only known roughly."""
        fixed = float(self.instance.fixed_cost @ design)
        rival = self.upper if self.candidate is None else self.candidate.least_cost
        if fixed + least < rival and math.isfinite(most):
            names = site_names(self.instance, design)
            self.candidate = Candidate(names, fixed + least, fixed + most)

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
