"""The penalty at which a site would open, for an answer that opens nothing.

With one penalty p for all customers, opening nothing costs pD. What a design saves against
that never falls as p rises, so each design has a threshold, and we want the least. Dinkelbach's
method finds it in a few solves: solve just below the best threshold so far, and if a design
opens, take its threshold.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from rbo_flp.engine.search.clock import Clock
from rbo_flp.problem.checks import Bools
from rbo_flp.problem.errors import InputError, SolveError, Stop
from rbo_flp.problem.instance import Instance, site_names
from rbo_flp.results.advice import cheapest_serving_design, deliverable
from rbo_flp.results.facts import BreakEven
from rbo_flp.results.result import Result

PRECISION = 1e-7  # relative; the solvers count costs within 1e-9 as equal
MOST_SECONDS = 5.0  # an explanation must not hold up the answer


def break_even(
    result: Result,
    solve: Callable[[Instance, float], Result],
    evaluate: Callable[..., Result],
    time_limit: float | None,
) -> BreakEven:
    """`solve` takes an instance and seconds, and is exact under the result's Γ, model and rules."""
    design = cheapest_serving_design(result)
    if design is None:
        return BreakEven(None, True, ())
    spare = np.inf if time_limit is None else time_limit - result.seconds
    search = _Thresholds(result, evaluate, Clock(min(MOST_SECONDS, spare)))
    sites = site_names(result.instance, design)
    best = BreakEven(_ample_penalty(result.instance, design), False, sites)

    # Whatever goes wrong here, the answer itself stands, and `best` is a valid bound.
    with suppress(Stop, SolveError, InputError, KeyboardInterrupt):
        best = BreakEven(search.of_design(sites), False, sites)
        patient = False  # any design that pays is progress, so the first solves are brief
        while penalty := best.penalty:
            seconds = search.seconds_left() * (0.9 if patient else 0.15)
            below = solve(search.priced(penalty * (1 - PRECISION)), seconds)
            if below.status == "interrupted":
                return best
            lower = search.of_design(below.open) if below.open else np.inf
            if lower < penalty * (1 - PRECISION / 2):
                best = BreakEven(lower, False, below.open)
            elif below.status == "optimal":
                break
            elif patient:
                return best
            else:
                patient = True
        return best._replace(proven=True)
    return best


def _ample_penalty(instance: Instance, design: Bools) -> float:
    """Above this, even the design's weakest site pays for them all, on the dearest route."""
    routes = instance.cost[:, design]
    fixed_cost = instance.fixed_cost @ design
    return float(fixed_cost / deliverable(instance)[design].min() + routes[routes < np.inf].max())


class _Thresholds:
    def __init__(self, result: Result, evaluate: Callable[..., Result], clock: Clock) -> None:
        self.result, self.evaluate, self.clock = result, evaluate, clock

    def seconds_left(self) -> float:
        self.clock.check()
        return max(0.0, self.clock.limit - self.clock.elapsed)

    def priced(self, penalty: float) -> Instance:
        return self.result.instance.replace(penalty=penalty)

    def of_design(self, sites: tuple[str, ...]) -> float:
        """The highest threshold of any disruption. Just above it, the worst one pays too."""
        penalty, failed = -1.0, tuple[str, ...]()
        while (needed := self._of_scenario(sites, failed)) > penalty * (1 + PRECISION):
            penalty = needed
            if penalty == np.inf:
                break
            above = penalty * (1 + PRECISION) or self._tiny_penalty()
            failed = self._evaluated(sites, above, self.result.model).disrupted
        return penalty

    def _of_scenario(self, sites: tuple[str, ...], failed: tuple[str, ...]) -> float:
        """The least of (fixed + transport cost) / served that the operator's choices allow."""
        penalty = _cost_per_unit(self._evaluated(sites, 0.0, "rbo", failed))
        while self.result.model == "ro" and penalty < np.inf:  # RO may drop the dear deliveries
            lower = _cost_per_unit(self._evaluated(sites, penalty, "ro", failed))
            if lower >= penalty:
                break
            penalty = lower
        return penalty

    def _tiny_penalty(self) -> float:
        """Stands for 'just above 0': no delivery that costs anything pays at this price."""
        costs = self.result.instance.cost
        return float(costs[costs > 0].min(initial=1.0)) * PRECISION

    def _evaluated(
        self,
        sites: tuple[str, ...],
        penalty: float,
        model: str,
        fail: tuple[str, ...] | None = None,
    ) -> Result:
        return self.evaluate(
            self.priced(penalty),
            sites,
            self.result.gamma,
            model=model,
            fail=fail,
            protected=self.result.protected,
            time_limit=self.seconds_left(),
        )


def _cost_per_unit(result: Result) -> float:
    return (result.fixed_cost + result.transport_cost) / result.served if result.served else np.inf
