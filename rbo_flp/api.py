"""`solve` and `evaluate`."""

from collections.abc import Iterable
from dataclasses import replace

from rbo_flp.engine.search.break_even import break_even
from rbo_flp.engine.search.options import Options, options_from
from rbo_flp.problem import checks
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.instance import Instance, site_mask, site_names
from rbo_flp.problem.question import Question, question_from
from rbo_flp.results.result import Result
from rbo_flp.solver import Solver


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
    question, options = question_from(locals()), options_from(locals())
    result = Solver(question).solve(question, options)
    if result.open or result.status != "optimal":
        return result
    return _explained(result, question, options)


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
    question = question_from(
        locals() | {"gamma": 0 if gamma is None and fail is not None else gamma}
    )
    options, design = Options(time_limit=time_limit), site_mask(instance, "open", open)
    if fail is None:
        return Solver(question).evaluate(question, design, options)

    failed = site_mask(instance, "fail", fail)
    if gamma is None:
        question = replace(question, gamma=int(failed.sum()))
    if closed := site_names(instance, failed & ~design):
        raise InputError(f"fail names {checks.listing(closed)}, which is not open.")
    if safe := site_names(instance, failed & question.rules.protected):
        raise InputError(f"fail names {checks.listing(safe)}, which is protected.")
    if failed.sum() > question.gamma:
        raise InputError(f"fail names {failed.sum()} sites, but gamma allows only {gamma}.")
    return Solver(question).evaluate(question, design, options, failed)


def _explained(empty: Result, question: Question, options: Options) -> Result:
    """An answer that opens nothing, with the penalty at which a site would open."""

    def solve_exactly(instance: Instance, seconds: float) -> Result:
        repriced = question.but(instance=instance)
        return Solver(repriced).solve(repriced, Options(time_limit=seconds))

    return replace(empty, break_even=break_even(empty, solve_exactly, evaluate, options.time_limit))
