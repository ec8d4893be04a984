"""The toys, as earlier chapters take them."""

from types import SimpleNamespace

from rbo_flp.book import toys
from rbo_flp.problem.instance import Instance


def valley() -> SimpleNamespace:
    return toys.symbols(toys.valley())


def near_and_far() -> Instance:
    """The far site ships at more than the penalty, so losing it saves money."""
    return Instance(
        fixed_cost=1, capacity=5, demand=10, penalty=3, cost=[[1, 4]], facility_ids=["Near", "Far"]
    )
