"""A case of the first release's chapter on the model."""

from rbo_flp.problem.instance import Instance


def near_and_far() -> Instance:
    """The far site ships at more than the penalty, so losing it saves money."""
    return Instance(
        fixed_cost=1, capacity=5, demand=10, penalty=3, cost=[[1, 4]], facility_ids=["Near", "Far"]
    )
