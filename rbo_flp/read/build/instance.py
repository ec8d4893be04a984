"""The fields' values, put together."""

import numpy as np

from rbo_flp.problem.instance import Instance
from rbo_flp.read.build.values import Values, points
from rbo_flp.read.plan import VALUES, Plan


def build(plan: Plan, values: Values) -> Instance:
    by_name = {field.name: numbers for field, numbers in values.items()}
    cost = by_name["cost"]
    if plan.max_distance is not None:
        cost = np.where(by_name["distance"] > plan.max_distance, np.inf, cost)
    if plan.whole_demand_costs:
        demand = by_name["demand"][:, None]
        cost = np.divide(cost, demand, np.where(np.isinf(cost), cost, 0.0), where=demand > 0)
    sites, customers = plan.rosters["facilities"], plan.rosters["customers"]
    return Instance(
        **{name: by_name[name] for name in VALUES if name in by_name},  # type: ignore[arg-type]
        cost=cost + by_name.get("handling_cost", 0),
        facility_ids=sites.ids,
        customer_ids=customers.ids,
        facility_names=sites.names,
        customer_names=customers.names,
        facility_xy=points(values, "facilities"),
        customer_xy=points(values, "customers"),
        geographic="lat" in by_name,
    )
