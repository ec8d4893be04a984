"""Choosing a method, and running it against the clock."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from functools import partial

from rbo_flp.engine.fast import screen
from rbo_flp.engine.fast.cuts import CutPool
from rbo_flp.engine.fast.designs.prover import try_simple_designs
from rbo_flp.engine.search import outcome
from rbo_flp.engine.search.clock import GRACE, Clock
from rbo_flp.engine.search.options import Options
from rbo_flp.engine.search.progress import live_bounds, warn_of_long_search
from rbo_flp.engine.search.state import Search
from rbo_flp.engine.second_stage.adversary import Adversary
from rbo_flp.engine.second_stage.compiled import prepare_kernels
from rbo_flp.engine.second_stage.recourse import Recourse
from rbo_flp.problem.checks import Bools
from rbo_flp.problem.errors import InputError, SolveError, Stop
from rbo_flp.problem.question import Question
from rbo_flp.results.result import Result

AUTO_SCREEN_SITES = 20  # above this, branch-cut is faster


class Solver:
    """It remembers scenarios and cuts, for questions that share an instance and an operator."""

    def __init__(self, first: Question) -> None:
        self.recourse = Recourse(first.instance, first.model)
        self.cuts = CutPool(self.recourse)

    def solve(self, question: Question, options: Options) -> Result:
        options, recourse = _with_method_chosen(question, options), self.recourse
        run = _method(options, self.cuts)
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
            adversary = Adversary(self.recourse, question.gamma, question.rules.protected)
            if failed is not None:
                scenario = self.recourse(design & ~failed)
                return outcome.of_design(adversary, design, scenario, "what-if", clock)
            worst = adversary.without_idle_failures(design, adversary.worst_case(design))
            return outcome.of_design(adversary, design, worst, "evaluate", clock)


def _with_method_chosen(question: Question, options: Options) -> Options:
    method, sites = options.method, len(question.instance.facility_ids)
    wants_mip = options.formulation != "compact" or options.solver != "highs"
    if method == "auto" and wants_mip:
        method = "ccg-ddu"
    elif method == "auto":
        method = "screen" if sites <= AUTO_SCREEN_SITES else "branch-cut"
    if wants_mip and not method.startswith("ccg"):
        raise InputError(f"formulation and solver apply to ccg and ccg-ddu, not to {method}.")
    if method == "screen" and sites > screen.MAX_SITES:
        raise InputError(
            f"method 'screen' takes at most {screen.MAX_SITES} sites, and this instance has "
            f"{sites}. Use method 'branch-cut', or 'auto'."
        )
    return replace(options, method=method, gap=0.0 if method == "screen" else options.gap)


def _method(options: Options, cuts: CutPool) -> Callable[[Search], None]:
    """The tree's kernels and Pyomo are slow to load, so each is imported only when it is used."""
    if options.method == "screen":
        return partial(screen.screen, cuts=cuts)
    if options.method == "branch-cut":
        from rbo_flp.engine.fast.branch_cut import branch_and_cut

        return partial(branch_and_cut, cuts=cuts)

    from rbo_flp.ccg.algorithm import column_and_constraint_generation as run
    from rbo_flp.engine.mip.running import MipSolver

    solver, ddu = MipSolver(options.solver), options.method == "ccg-ddu"
    return partial(run, solver=solver, formulation=options.formulation, ddu=ddu)


@contextmanager
def _timed(recourse: Recourse, time_limit: float | None, subject: str) -> Iterator[Clock]:
    prepare_kernels()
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
