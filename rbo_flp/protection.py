"""Which single site of a design is most worth protecting."""

from typing import TYPE_CHECKING

from rbo_flp.api import evaluate
from rbo_flp.engine.second_stage.recourse import TOLERANCE
from rbo_flp.problem.errors import InputError
from rbo_flp.results.result import Result

if TYPE_CHECKING:
    import pandas as pd


def rank_protection(result: Result, *, time_limit: float | None = None) -> "pd.DataFrame":
    """Rank the open sites by how much the worst case would improve if one of them could not fail.

    The design stays as it is. There is one row for each open site that is not protected yet,
    best first, with the ``saving``, and the ``total_cost``, ``served`` and ``disrupted`` of the
    worst case that remains. To let the design change too, pass `protected` to :func:`solve`.

    Args:
        result: from :func:`solve` or :func:`evaluate`.
        time_limit: seconds for each site, as for :func:`evaluate`.

    >>> from rbo_flp import Instance
    >>> sites = Instance(fixed_cost=5, demand=[4, 1], penalty=9, cost=[[1, 2], [2, 1]])
    >>> rank_protection(evaluate(sites, ["F1", "F2"], gamma=1)).saving.to_dict()
    {'F1': 3.0, 'F2': 0.0}
    """
    import pandas as pd

    if not isinstance(result, Result):
        raise InputError("rank_protection needs the Result of solve or evaluate.")

    def worst_case(*extra: str) -> Result:
        return evaluate(
            result.instance,
            result.open,
            result.gamma,
            model=result.model,
            operator=result.operator,
            events=result.events,
            time_limit=time_limit,
            protected=(*result.protected, *extra),
        )

    before = worst_case() if result.method == "what-if" else result
    rows = []
    for site in result.open:
        if site not in result.protected:
            # Protecting a site that the worst disruption spares leaves that disruption possible.
            after = worst_case(site) if site in before.disrupted else before
            saving = before.total_cost - after.total_cost
            saving = saving if saving > TOLERANCE * before.total_cost else 0.0
            rows.append((site, saving, after.total_cost, after.served, after.disrupted))
    table = pd.DataFrame(rows, columns=["facility", "saving", "total_cost", "served", "disrupted"])
    return table.set_index("facility").sort_values("saving", ascending=False, kind="stable")
