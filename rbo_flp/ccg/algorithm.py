"""Algorithm 1, for basic C&CG, C&CG-BO and C&CG-BO-DDU alike."""

from functools import partial

from rbo_flp.ccg.master import build_master
from rbo_flp.ccg.subproblem import build_subproblem, lambda_bound
from rbo_flp.engine.mip.running import MipSolver
from rbo_flp.engine.mip.safeguards import Safeguards
from rbo_flp.engine.search.state import Search
from rbo_flp.problem.instance import site_names


def column_and_constraint_generation(
    search: Search, solver: MipSolver, formulation: str, ddu: bool
) -> None:
    """`search` holds the bounds LB and UB, the best design and the clock."""
    question = search.question
    asked = question.arguments()
    gamma = asked.pop("gamma")
    master = partial(build_master, formulation=formulation, **asked)
    threat = {name: asked[name] for name in ("model", "operator", "events", "protected")}
    subproblem = partial(build_subproblem, gamma=gamma, formulation=formulation, ddu=ddu, **threat)
    has_mip = lambda_bound(question) is not None
    safely = Safeguards(search, solver)

    # Step 1: start from the scenario in which nothing fails.
    scenarios: list[tuple[str, ...]] = [()]
    while not search.closed:
        # Step 2: the master chooses a design, and its value is a lower bound.
        design, bound = safely.solve_master(partial(master, scenarios=scenarios))
        search.raise_lower(bound)

        if not search.closed:
            # Step 3: the subproblem finds that design's worst scenario, and so an upper bound.
            if has_mip:
                opened = site_names(question.instance, design)
                proposal = safely.solve_subproblem(partial(subproblem, open=opened))
            else:
                proposal = safely.list_scenarios(design)
            failed = safely.prove_worst_case(design, proposal)

            # Step 4: unless the gap has closed, the master is solved with that scenario too.
            if failed not in scenarios:
                scenarios.append(failed)
        search.record()
