"""`solve` and `evaluate`."""

from collections.abc import Iterable
from dataclasses import replace

from rbo_flp.engine.search.break_even import break_even
from rbo_flp.engine.search.options import Options, options_from
from rbo_flp.problem import checks
from rbo_flp.problem.checks import Bools
from rbo_flp.problem.errors import InputError
from rbo_flp.problem.events import Named
from rbo_flp.problem.instance import Instance, site_mask, site_names
from rbo_flp.problem.operators import Allocator, Operator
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
    operator: Operator | Allocator | None = None,
    events: Named | None = None,
    normal_weight: float = 0.0,
) -> Result:
    """Find the design with the least worst-case cost, (1a) or (1h).

    A time limit or Ctrl-C returns the best design so far, with a valid bound.

    Args:
        instance: the data.
        gamma: Γ, the most sites that can fail.
        model: ``"rbo"`` (the operator serves all it can) or ``"ro"`` (it minimises cost).
        method: ``"screen"``, ``"branch-cut"``, ``"ccg"``, ``"ccg-ddu"``, or ``"auto"`` for the
            fastest at this size. Naming a formulation or a solver makes ``"auto"`` run C&CG.
        formulation: for C&CG, ``"compact"``, or ``"kkt"`` as we reconstruct the paper's.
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
        operator: in place of the paper's, an :class:`Operator`, or a function
            ``(instance, working)`` that gets a Boolean mask of the sites that work and returns
            the flows, customers × sites. It must give the same flows each time.
        events: the sites that fail together, such as ``{"river": ["A", "B"]}``. Up to Γ events
            then happen. They may overlap, and a site in no event cannot fail.
        normal_weight: w, to minimise w × the cost when nothing fails + (1 − w) × the worst case.

    >>> sites = Instance(fixed_cost=5, capacity=9, demand=[4, 4], penalty=9, cost=[[1, 2], [2, 1]])
    >>> result = solve(sites, gamma=1)
    >>> result.open, result.total_cost
    (('F1', 'F2'), 22.0)
    """
    question, options = question_from(locals()), options_from(locals())
    result = Solver(question).solve(question, options)
    if result.open or result.status != "optimal" or question.is_listed or question.normal_weight:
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
    operator: Operator | Allocator | None = None,
    events: Named | None = None,
) -> Result:
    """The worst case of a given design (SP-1), or the effect of one named failure.

    Args:
        instance: the data.
        open: ids of the open sites.
        gamma: Γ. With `fail` it may be left out, and is then as large as that needs.
        model: ``"rbo"`` or ``"ro"``.
        fail: ids of open sites that fail, or names of events. The result describes this scenario.
        time_limit: in seconds. If the worst case is not proven by then,
            :class:`SolveError` is raised.
        protected: ids of sites that cannot fail.
        operator: as for :func:`solve`.
        events: as for :func:`solve`.
    """
    counted = gamma is not None or fail is None
    question = question_from(locals() | {"gamma": gamma if counted else 0})
    options, design = Options(time_limit=time_limit), site_mask(instance, "open", open)
    if fail is None:
        return Solver(question).evaluate(question, design, options)

    failed, needed = _named_failure(question, design, fail)
    if not counted:
        question = replace(question, gamma=needed)
    elif needed > question.gamma:
        noun = "sites" if events is None else "events"
        raise InputError(f"fail names {needed} {noun}, but gamma allows only {gamma}.")
    return Solver(question).evaluate(question, design, options, failed)


def _named_failure(question: Question, design: Bools, fail: Iterable[str]) -> tuple[Bools, int]:
    """The open sites that fail, and the Γ that this takes."""
    instance, protected = question.instance, question.rules.protected
    sites, struck = question.failing("fail", fail)
    if closed := site_names(instance, sites & ~design):
        raise InputError(f"fail names {checks.listing(closed)}, which is not open.")
    if safe := site_names(instance, sites & protected):
        raise InputError(f"fail names {checks.listing(safe)}, which is protected.")
    failed = (sites | struck) & design
    if question.events is None:
        return failed, int(failed.sum())
    chosen = question.threats.behind(design, failed, len(question.events))
    if chosen is None:
        names = checks.listing(site_names(instance, failed))
        raise InputError(
            f"fail names {names}, but no events close just these open sites. "
            f"The events are {checks.listing(question.events)}."
        )
    return failed, len(chosen)


def _explained(empty: Result, question: Question, options: Options) -> Result:
    """An answer that opens nothing, with the penalty at which a site would open."""

    def solve_exactly(instance: Instance, seconds: float) -> Result:
        repriced = question.but(instance=instance, model=question.paper_model, operator=None)
        return Solver(repriced).solve(repriced, Options(time_limit=seconds))

    plain = replace(empty, model=question.paper_model or question.model, operator=None)
    return replace(empty, break_even=break_even(plain, solve_exactly, evaluate, options.time_limit))
