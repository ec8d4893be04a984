"""solve and evaluate: choose a method, and run it against the clock."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from functools import partial

from rbo_flp.engine.fast import screen
from rbo_flp.engine.fast.cuts import CutPool
from rbo_flp.engine.fast.designs.prover import try_simple_designs
from rbo_flp.engine.search import outcome
from rbo_flp.engine.search.break_even import break_even
from rbo_flp.engine.search.clock import GRACE, Clock
from rbo_flp.engine.search.options import Options, options_for
from rbo_flp.engine.search.progress import live_bounds, warn_of_long_search
from rbo_flp.engine.search.state import Search
from rbo_flp.engine.second_stage.adversary import Adversary
from rbo_flp.engine.second_stage.compiled import prepare_kernels
from rbo_flp.engine.second_stage.recourse import MODELS, Recourse
from rbo_flp.problem import checks
from rbo_flp.problem.checks import Bools
from rbo_flp.problem.errors import InputError, SolveError, Stop
from rbo_flp.problem.instance import Instance, site_mask, site_names
from rbo_flp.results.result import Result

AUTO_SCREEN_SITES = 20  # above this, branch-cut is faster


def solve(
    instance: Instance,
    gamma: int,
    *,
    model: str = "rbo",
    method: str = "auto",
    formulation: str = "compact",
    gap: float = 1e-3,
    time_limit: float | None = None,
    keep_open: Iterable[str] = (),
    solver: str = "highs",
    progress: bool = True,
    keep_closed: Iterable[str] = (),
    protected: Iterable[str] = (),
    min_sites: int | None = None,
    max_sites: int | None = None,
    budget: float | None = None,
) -> Result:
    """Find the design with the least worst-case cost, (1a) or (1h).

    A time limit or Ctrl-C returns the best design so far, with a valid bound.

    Args:
        instance: the data.
        gamma: Γ, the most sites that can fail.
        model: ``"rbo"`` (the operator serves all it can) or ``"ro"`` (it minimises cost).
        method: ``"screen"``, ``"branch-cut"``, ``"ccg"``, ``"ccg-ddu"``, or ``"auto"`` for the
            fastest at this size. Naming a formulation or a solver makes ``"auto"`` run C&CG.
        formulation: for C&CG, ``"compact"`` or the paper's ``"kkt"``.
        gap: ε, the relative gap to stop at. 0 is exact to 1e-9 (1e-7 for C&CG).
            ``"screen"`` is always exact.
        time_limit: in seconds. Compiling the solver, which happens once, is not counted.
        keep_open: ids of sites that must be open. Their fixed costs count, and they can fail.
        solver: the Pyomo MIP solver for C&CG, such as ``"scip"``.
        progress: whether long solves show their bounds on standard error.
        keep_closed: ids of sites that may not open.
        protected: ids of sites that cannot fail. They need not open.
        min_sites: the fewest sites to open.
        max_sites: the most sites to open.
        budget: a cap on the open sites' fixed costs, which still count in the total.

    >>> sites = Instance(fixed_cost=5, capacity=9, demand=[4, 4], penalty=9, cost=[[1, 2], [2, 1]])
    >>> result = solve(sites, gamma=1)
    >>> result.open, result.total_cost
    (('F1', 'F2'), 22.0)
    """
    options = options_for(
        instance,
        method=method,
        formulation=formulation,
        solver=solver,
        gap=gap,
        time_limit=time_limit,
        progress=progress,
        keep_open=keep_open,
        keep_closed=keep_closed,
        protected=protected,
        min_sites=min_sites,
        max_sites=max_sites,
        budget=budget,
    )
    result = solve_with(CutPool(recourse_for(instance, model)), gamma, options)
    return result if result.open or result.status != "optimal" else _explained(result, options)


def solve_with(cuts: CutPool, gamma: int, options: Options) -> Result:
    """`solve`, reusing the scenarios and cuts of earlier solves."""
    gamma, recourse = checks.whole("gamma", gamma), cuts.recourse
    options = _with_method_chosen(options)
    run = _method(options, cuts)
    if options.progress and options.time_limit is None:
        warn_of_long_search(len(options.rules.kept))
    with _timed(recourse, options.time_limit, "the sites that the rules require") as clock:
        search = Search(recourse, gamma, options, clock)
        recourse.watch.overdue = lambda: clock.expired
        with live_bounds(search) if options.progress else nullcontext(), suppress(Stop):
            run(search)
        if not search.closed and (search.design == options.rules.cheapest).all():
            try_simple_designs(search, GRACE / 2)
        recourse.watch.overdue = clock.overdue  # a moment's grace, to describe the design
        search.finish()
        return outcome.of_search(search, gamma, options)


def evaluate(
    instance: Instance,
    open: Iterable[str],
    gamma: int | None = None,
    *,
    model: str = "rbo",
    fail: Iterable[str] | None = None,
    time_limit: float | None = None,
    protected: Iterable[str] = (),
) -> Result:
    """The worst case of a given design (SP-1), or the effect of one named failure.

    Args:
        instance: the data.
        open: ids of the open sites.
        gamma: Γ. With `fail` it may be left out, and is then the number of failed sites.
        model: ``"rbo"`` or ``"ro"``.
        fail: ids of open sites that fail. The result then describes this scenario.
        time_limit: in seconds. If the worst case is not proven by then,
            :class:`SolveError` is raised.
        protected: ids of sites that cannot fail.
    """
    options = options_for(instance, time_limit=time_limit, protected=protected)
    recourse, design = recourse_for(instance, model), site_mask(instance, "open", open)
    if fail is None:
        return evaluate_with(recourse, design, checks.whole("gamma", gamma), options)

    failed = site_mask(instance, "fail", fail)
    gamma = int(failed.sum()) if gamma is None else checks.whole("gamma", gamma)
    if closed := site_names(instance, failed & ~design):
        raise InputError(f"fail names {checks.listing(closed)}, which is not open.")
    if safe := site_names(instance, failed & options.rules.protected):
        raise InputError(f"fail names {checks.listing(safe)}, which is protected.")
    if failed.sum() > gamma:
        raise InputError(f"fail names {failed.sum()} sites, but gamma allows only {gamma}.")
    with _timed(recourse, options.time_limit, "this design") as clock:
        adversary = Adversary(recourse, gamma, options.rules.protected)
        return outcome.of_design(adversary, design, recourse(design & ~failed), "what-if", clock)


def evaluate_with(recourse: Recourse, design: Bools, gamma: int, options: Options) -> Result:
    """`evaluate`, reusing earlier scenarios. It heeds the time limit and the protected sites."""
    with _timed(recourse, options.time_limit, "this design") as clock:
        adversary = Adversary(recourse, gamma, options.rules.protected)
        worst = adversary.without_idle_failures(design, adversary.worst_case(design))
        return outcome.of_design(adversary, design, worst, "evaluate", clock)


def recourse_for(instance: Instance, model: str) -> Recourse:
    checks.choice("model", model, MODELS)
    return Recourse(instance, model)


def _explained(empty: Result, options: Options) -> Result:
    """An answer that opens nothing, with the penalty at which a site would open."""

    def solve_exactly(instance: Instance, seconds: float) -> Result:
        exact = options_for(instance, time_limit=seconds, **options.rules.arguments())
        return solve_with(CutPool(recourse_for(instance, empty.model)), empty.gamma, exact)

    return replace(empty, break_even=break_even(empty, solve_exactly, evaluate, options.time_limit))


def _with_method_chosen(options: Options) -> Options:
    method, sites = options.method, len(options.rules.kept)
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
