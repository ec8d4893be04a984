"""Proving designs' worst cases on a budget of work, so that one hard proof holds nothing up."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from rbo_flp.engine.search.state import Search
from rbo_flp.engine.second_stage.adversary import Unproven
from rbo_flp.engine.second_stage.listing import adversary_for
from rbo_flp.engine.second_stage.recourse import Allocation
from rbo_flp.engine.second_stage.watch import Watch
from rbo_flp.problem.checks import Bools
from rbo_flp.problem.errors import Stop

SHORT_PROOF = 300  # polls


class Verdict(NamedTuple):
    survivors: Bools
    objective: float


@dataclass
class Findings:
    """Each entry ends in its design's Q(y), since there may be no time left to solve that."""

    upper: float  # the least proven objective, of these designs or earlier ones
    proven: list[tuple[Bools, Allocation, float]] = field(default_factory=list)
    unproven: list[tuple[Bools, float, float, float]] = field(default_factory=list)

    def report_to(self, search: Search) -> None:
        for design, worst, normal in self.proven:
            search.accept(design, worst, normal)
        for design, least, most, normal in self.unproven:
            search.propose(design, least, most, normal)


class Prover:
    """It reads the search's settings but never changes them, so it can have its own thread."""

    def __init__(self, search: Search, grace: float = 0.0) -> None:
        self._search, self._grace, self._last_poll = search, grace, math.inf
        self.watch, self.cancelled = Watch(self.overdue), False
        self._adversary = adversary_for(search.question, search.recourse, self.watch)

    def overdue(self) -> bool:
        spent = self.watch.polls > self._last_poll
        return spent or self.cancelled or self._search.clock.overdue(self._grace)

    def prove(self, design: Bools, polls: int, findings: Findings) -> Verdict | None:
        """The worst case, or one that shows the design to be no better. None if neither came."""
        search, self._last_poll = self._search, self.watch.polls + polls
        try:
            normal = self._adversary.scenario(design).cost if search.weight else 0.0
            cutoff = search.cutoff(design, normal, findings.upper)
            worst = self._adversary.worst_case(design, cutoff=cutoff)
        except Unproven as stopped:
            findings.unproven.append((design, stopped.least, stopped.most, normal))
            return None
        except Stop:
            return None
        finally:
            self._last_poll = math.inf
        objective = search.objective(design, worst.cost, normal)
        if worst.cost < cutoff:
            findings.proven.append((design, worst, normal))
            findings.upper = objective
        return Verdict(worst.survivors, objective)


def try_simple_designs(search: Search, grace: float = 0.0) -> None:
    """Open ever more of the sites with the cheapest capacity, and in the end all of them."""
    prover, findings = Prover(search, grace), Findings(search.upper)
    price = search.instance.fixed_cost / np.maximum(search.recourse.capacity, 1e-100)
    order, size = np.argsort(price, kind="stable"), 2 * search.gamma + 2
    while not prover.overdue():
        settled = prover.prove(search.rules.fullest(order[:size]), SHORT_PROOF, findings)
        if size >= len(order) or (findings.proven and not settled):
            break
        size = 2 * size if settled else len(order)
    findings.report_to(search)
