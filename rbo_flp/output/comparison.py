"""What the report sets beside a result: its normal year, each site's loss, the cheapest plan."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rbo_flp.api import evaluate
from rbo_flp.engine.search.clock import Clock
from rbo_flp.engine.search.options import Options
from rbo_flp.engine.second_stage.recourse import TOLERANCE
from rbo_flp.problem.checks import number
from rbo_flp.problem.errors import InputError, SolveError
from rbo_flp.problem.question import question_from
from rbo_flp.results.facts import is_given
from rbo_flp.results.result import Result
from rbo_flp.solver import Solver

USUAL_SECONDS = 30.0  # without a time limit: saving a result must not take as long as finding it


class Loss(NamedTuple):
    extra_cost: float
    served: float


@dataclass
class Comparison:
    """Whatever could not be found stays empty, and `obstacle` says why."""

    result: Result
    normal: Result | None = None
    losses: dict[str, Loss] = field(default_factory=dict)
    cheapest: Result | None = None  # the search for the best design if nothing fails
    cheapest_worst: Result | None = None
    obstacle: str = ""

    @property
    def premium(self) -> float:
        """What the best plan found saves in a normal year. Unless `proven`, more may be saved."""
        if self.cheapest is None:
            return 0.0
        saved = self.result.normal_cost - self.cheapest.total_cost
        return saved if saved > TOLERANCE * self.result.normal_cost else 0.0

    @property
    def proven(self) -> bool:
        return self.cheapest is not None and self.cheapest.status == "optimal"


def compare(result: Result, time_limit: float | None = None) -> Comparison:
    """It takes about `time_limit` at most, and no obstacle keeps the result from being saved."""
    seconds = USUAL_SECONDS if time_limit is None else number("time_limit", time_limit)
    found = Comparison(result, obstacle=f"The time limit of {seconds:g} s was too short.")
    clock = Clock(seconds)
    try:
        found.normal = _without(result)
        _try_each_loss(found, found.normal, Clock(seconds / 3))
        if result.gamma or is_given(result):
            _find_cheapest(found, clock)
    except SolveError:
        pass  # a worst case that was not proven in time
    except KeyboardInterrupt:
        found.obstacle = "The work was interrupted."
    except InputError as error:  # as when the operator was a function, which no file can hold
        found.obstacle = str(error)
    except Exception as error:
        if not callable(result.operator):
            raise
        found.obstacle = f"The operator's function failed on another set of sites: {error!r}."
    return found


def _without(result: Result, *sites: str) -> Result:
    """The design less these sites, with no further failure. Their fixed costs are left out."""
    working = [site for site in result.open if site not in sites]
    same: dict[str, Any] = {key: getattr(result, key) for key in ("model", "operator", "protected")}
    return evaluate(result.instance, working, 0, **same)


def _try_each_loss(found: Comparison, normal: Result, clock: Clock) -> None:
    """The busiest sites come first, in case time runs out."""
    running_cost = normal.total_cost - normal.fixed_cost
    for site in normal.sites.query("open").load.sort_values(ascending=False).index:
        if clock.overdue():
            break
        after = _without(normal, site)
        extra = after.total_cost - after.fixed_cost - running_cost
        noise = abs(extra) <= TOLERANCE * normal.total_cost
        found.losses[site] = Loss(0.0 if noise else extra, after.served)


def _find_cheapest(found: Comparison, clock: Clock) -> None:
    def within(share: float) -> Options:
        return Options(time_limit=share * max(0.0, clock.limit - clock.elapsed))

    asked = question_from(vars(found.result))
    calm = asked.but(gamma=0, events=None, normal_weight=0)
    found.cheapest = cheapest = Solver(calm).solve(calm, within(0.7))
    if cheapest.status == "interrupted":
        raise KeyboardInterrupt
    if found.premium and found.result.method != "what-if":
        found.cheapest_worst = Solver(asked).evaluate(asked, cheapest._y, within(1.0))
