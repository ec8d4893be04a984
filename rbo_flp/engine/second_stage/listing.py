"""The worst disruption of one design, found by trying every scenario.

This is for events and for users' own operators, where one scenario bounds no other.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

from rbo_flp.engine.second_stage.adversary import Adversary
from rbo_flp.engine.second_stage.recourse import TOLERANCE, Allocation, Recourse
from rbo_flp.engine.second_stage.watch import Watch
from rbo_flp.problem.checks import Bools
from rbo_flp.problem.errors import Stop
from rbo_flp.problem.question import Question


def adversary_for(question: Question, recourse: Recourse, watch: Watch | None = None) -> Adversary:
    if question.is_listed:
        return ListingAdversary(question, recourse, watch)
    return Adversary(recourse, question.gamma, question.rules.protected, watch)


class ListingAdversary(Adversary):
    def __init__(self, question: Question, recourse: Recourse, watch: Watch | None) -> None:
        super().__init__(recourse, question.gamma, question.rules.protected, watch)
        self.events = question.threats

    def worst_case(
        self, design: Bools, hint: Bools | None = None, cutoff: float = math.inf
    ) -> Allocation:
        worst = self.scenario(design if hint is None else hint)
        scenarios = self._scenarios(design)
        while worst.cost < cutoff and (scenario := next(scenarios, None)):
            worst = max(worst, scenario, key=lambda each: each.cost)
        return worst

    def without_idle_failures(self, design: Bools, worst: Allocation) -> Allocation:
        least = worst.cost * (1 - TOLERANCE / 1000)
        with suppress(Stop):
            return next((each for each in self._scenarios(design) if each.cost >= least), worst)
        return worst

    def guaranteed_service(self, design: Bools) -> float | None:
        with suppress(Stop):
            return min(scenario.served for scenario in self._scenarios(design))
        return None

    def _scenarios(self, design: Bools) -> Iterator[Allocation]:
        for chosen, survivors in self.events.choices(design, self.gamma):
            if chosen and self.watch.overdue():
                raise Stop
            yield self.scenario(survivors)
