"""The worst disruption of one design, and the service that it guarantees."""

import decimal
import math
from contextlib import suppress
from decimal import Decimal
from itertools import combinations

import numpy as np

from rbo_flp.engine.second_stage import failures
from rbo_flp.engine.second_stage.recourse import EXACT, TOLERANCE, Allocation, Recourse
from rbo_flp.engine.second_stage.watch import Watch
from rbo_flp.problem.checks import Bools
from rbo_flp.problem.errors import Stop

GUARANTEE_WORK = 500_000  # scenarios × routes that RO's guaranteed service may take
GUARANTEE_POLLS = 300  # the same where the follower's worst case is searched for


class Unproven(Stop):
    """The search was stopped. The worst second stage costs between `least` and `most`."""

    def __init__(self, least: float, most: float) -> None:
        self.least, self.most = least, most


class Adversary:
    """It fails up to Γ of the open sites that are not protected."""

    def __init__(
        self, recourse: Recourse, gamma: int, protected: Bools, watch: Watch | None = None
    ) -> None:
        self.recourse, self.gamma, self.protected = recourse, gamma, protected
        self.watch = watch or recourse.watch

    def worst_case(
        self, design: Bools, hint: Bools | None = None, cutoff: float = math.inf
    ) -> Allocation:
        """The costliest scenario, or else the first one found that costs `cutoff` or more.

        `hint` is a survivor set to try first.
        """
        worst = self.scenario(design if hint is None else hint | (design & self.protected))
        if worst.cost >= cutoff or not (self.gamma and (design & ~self.protected).any()):
            return worst

        recourse, meter = self.recourse, self.watch.meter
        sites, threat = design.nonzero()[0], self.threat(design)
        failed, cost, ceiling, peak = failures.search(
            recourse.network, sites, threat, worst.cost, cutoff, meter
        )
        doubt = recourse.doubt(peak)
        if self.watch.was_stopped():
            raise Unproven(max(worst.cost, cost - doubt), ceiling + doubt)
        found = self.scenario(_without(design, sites[failed])) if cost > worst.cost else worst
        worst = max(worst, found, key=lambda scenario: scenario.cost)
        if worst.cost >= cutoff or (cost < cutoff and recourse.is_certain(cost, peak, design)):
            return worst

        with decimal.localcontext(EXACT):
            known, never = Decimal(worst.cost), Decimal("Infinity")
            failed, cost, *_ = failures.search.plain(
                recourse.exact_network, sites, threat, known, never, meter
            )
        if self.watch.was_stopped():
            raise Unproven(worst.cost, ceiling + doubt)
        return self.scenario(_without(design, sites[failed])) if cost > known else worst

    def threat(self, design: Bools) -> failures.Threat:
        recourse, exposed = self.recourse, ~self.protected[design]
        return failures.Threat(
            gamma=min(self.gamma, int(exposed.sum())),
            exposed=exposed,
            nearest=np.ascontiguousarray(recourse.instance.cost[:, design].argsort(axis=1)),
            forced=recourse.surcharge > 0,
            complete=recourse.complete,
        )

    def without_idle_failures(self, design: Bools, worst: Allocation) -> Allocation:
        """`worst`, after undoing each failure that does not raise the cost, as time allows."""
        least = worst.cost * (1 - TOLERANCE / 1000)
        with suppress(Stop):
            while True:
                failed = np.flatnonzero(design & ~worst.survivors)
                sites = np.arange(len(design))
                restored = (self.scenario(worst.survivors | (sites == j)) for j in failed)
                if (larger := next((r for r in restored if r.cost >= least), None)) is None:
                    break
                worst = larger
        return worst

    def guaranteed_service(self, design: Bools) -> float | None:
        """The least demand served over all disruptions, or None where that takes too long."""
        recourse, instance = self.recourse, self.recourse.instance
        exposed = np.flatnonzero(design & ~self.protected)
        lost = min(self.gamma, len(exposed))
        serves_all_it_can = recourse.model == "rbo" or bool(
            recourse.complete and (instance.cost <= instance.penalty[:, None]).all()
        )
        if serves_all_it_can and recourse.complete:  # the largest sites are the worst to lose
            largest = exposed[np.argsort(-recourse.capacity[exposed])[:lost]]
            return min(recourse.demand, float(recourse.capacity @ _without(design, largest)))
        with suppress(Stop):
            if serves_all_it_can:
                watch = Watch()
                watch.overdue = lambda: watch.polls > GUARANTEE_POLLS or self.watch.overdue()
                against_service = Adversary(recourse.follower, lost, self.protected, watch)
                return against_service.worst_case(design).served
            if math.comb(len(exposed), lost) <= max(1, GUARANTEE_WORK // instance.cost.size):
                # One more site never lowers RO's service, so only full-sized disruptions matter.
                scenarios = (_without(design, list(out)) for out in combinations(exposed, lost))
                return min(self.scenario(survivors).served for survivors in scenarios)
        return None

    def scenario(self, survivors: Bools) -> Allocation:
        if self.watch is self.recourse.watch:
            return self.recourse(survivors)
        return self.recourse.allocate(survivors, self.watch)  # the cache belongs to one thread


def _without(design: Bools, sites: object) -> Bools:
    survivors = design.copy()
    survivors[np.asarray(sites, int)] = False
    return survivors
