"""Choosing a method, and running it against the clock."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from functools import partial

from rbo_flp.engine.fast import screen
from rbo_flp.engine.fast.cuts import CutPool
from rbo_flp.engine.fast.designs.prover import try_simple_designs
from rbo_flp.engine.fast.screen_listed import screen_listed
from rbo_flp.engine.search import outcome
from rbo_flp.engine.search.clock import GRACE, Clock
from rbo_flp.engine.search.options import METHODS, Options, why_no_master
from rbo_flp.engine.search.progress import live_bounds, warn_of_long_search
from rbo_flp.engine.search.state import Search
from rbo_flp.engine.second_stage.listing import adversary_for
from rbo_flp.engine.second_stage.operators import recourse_for
from rbo_flp.engine.second_stage.recourse import Recourse
from rbo_flp.problem.checks import Bools
from rbo_flp.problem.errors import InputError, SolveError, Stop
from rbo_flp.problem.operators import Operator, serves_all_it_can
from rbo_flp.problem.question import Question
from rbo_flp.results.result import Result

AUTO_SCREEN_SITES = 20  # above this, branch-cut is faster


class Solver:
    """It remembers scenarios and cuts, for questions that share an instance and an operator."""

    def __init__(self, first: Question) -> None:
        self.recourse = bounding = recourse_for(first)
        if first.paper_model is None:  # its allocations are among RO's, and perhaps among RBO's
            keen = isinstance(first.operator, Operator) and serves_all_it_can(first.operator)
            bounding = Recourse(first.instance, "rbo" if keen else "ro")
            bounding.watch = self.recourse.watch
        self.cuts = CutPool(bounding)

    def solve(self, question: Question, options: Options) -> Result:
        options, recourse = _with_method_chosen(question, options), self.recourse
        run = _method(question, options, self.cuts)
        if options.progress and options.time_limit is None:
            warn_of_long_search(len(question.instance.facility_ids))
        with _timed(recourse, options.time_limit, "the sites that the rules require") as clock:
            search = Search(question, recourse, options.gap, clock)
            recourse.watch.overdue = lambda: clock.expired
            with live_bounds(search) if options.progress else nullcontext(), suppress(Stop):
                run(search)
            if not search.closed and (search.design == question.rules.cheapest).all():
                try_simple_designs(search, GRACE / 2)
            recourse.watch.overdue = clock.overdue  # a moment's grace, to describe the design
            search.finish()
            return outcome.of_search(search, options)

    def evaluate(
        self, question: Question, design: Bools, options: Options, failed: Bools | None = None
    ) -> Result:
        """The design's worst case, or else the scenario in which `failed` fail."""
        with _timed(self.recourse, options.time_limit, "this design") as clock:
            adversary = adversary_for(question, self.recourse)
            if failed is not None:
                scenario = self.recourse(design & ~failed)
                return outcome.of_design(question, adversary, design, scenario, "what-if", clock)
            worst = adversary.without_idle_failures(design, adversary.worst_case(design))
            return outcome.of_design(question, adversary, design, worst, "evaluate", clock)


def _with_method_chosen(question: Question, options: Options) -> Options:
    method, obstacles = options.method, _obstacles(question, options)
    able = [name for name in METHODS[1:] if name not in obstacles]
    if method == "auto" and able:
        many = len(question.instance.facility_ids) > AUTO_SCREEN_SITES
        fastest = ["branch-cut"] * many + ["screen", "ccg-ddu"]
        method = next(name for name in fastest if name in able)
    if not able:
        raise InputError(
            f"No method fits: screen {obstacles['screen']}, and C&CG {obstacles['ccg']}."
        )
    if method in obstacles:
        cure = " or ".join(f"'{name}'" for name in able)
        raise InputError(
            f"method '{method}' {obstacles[method]}; use {cure}, or leave it at 'auto'."
        )
    return replace(options, method=method, gap=0.0 if method == "screen" else options.gap)


def _obstacles(question: Question, options: Options) -> dict[str, str]:
    """Why each method cannot do the job, for those that cannot."""
    found, sites = {}, len(question.instance.facility_ids)
    if options.formulation != "compact" or options.solver != "highs":
        found["screen"] = found["branch-cut"] = "takes no formulation or solver"
    if sites > screen.MAX_SITES:
        found["screen"] = f"takes at most {screen.MAX_SITES} sites, not {sites}"
    if question.is_listed:
        found["branch-cut"] = "takes no events, and only the paper's two operators"
    if obstacle := why_no_master(question, options.formulation):
        found["ccg"] = found["ccg-ddu"] = obstacle
    return found


def _method(question: Question, options: Options, cuts: CutPool) -> Callable[[Search], None]:
    """The tree's kernels and Pyomo are slow to load, so each is imported only when it is used."""
    if options.method == "screen":
        return partial(screen_listed if question.is_listed else screen.screen, cuts=cuts)
    if options.method == "branch-cut":
        from rbo_flp.engine.fast.branch_cut import branch_and_cut

        return partial(branch_and_cut, cuts=cuts)

    from rbo_flp.ccg.algorithm import column_and_constraint_generation as run
    from rbo_flp.engine.mip.running import MipSolver

    solver, ddu = MipSolver(options.solver), options.method == "ccg-ddu"
    return partial(run, solver=solver, formulation=options.formulation, ddu=ddu)


@contextmanager
def _timed(recourse: Recourse, time_limit: float | None, subject: str) -> Iterator[Clock]:
    clock = Clock(time_limit)
    recourse.watch.overdue = clock.overdue
    try:
        with clock.catching_ctrl_c():
            yield clock
    except Stop:
        if clock.interrupted:
            raise KeyboardInterrupt from None
        raise SolveError(
            f"The worst case of {subject} could not be proven within the time limit, so there "
            "is no cost to report. Allow more time, or lower gamma."
        ) from None
    finally:
        recourse.watch.overdue = lambda: False
