"""Any linear operator, events and the normal year, from their definitions and exactly."""

import math
import random

import networkx as nx
from brute_force import BruteForce, common_denominator, exact, numbers, subsets


def random_operator(seed, data):
    """Keyword arguments for `Operator`: tiers, small integers, real values, or near ties."""
    draw = random.Random(f"operator {seed}")
    number = [
        lambda: 0,
        lambda: draw.randint(0, 3),
        lambda: draw.uniform(0, 10),
        lambda: round(draw.randint(1, 2) + 1e-4 * draw.randint(0, 2), 4),
        lambda: draw.choice([0.1, 0.2, 0.3, 0.4]),
    ][seed % 5]
    # Rounded, since the solver takes 2.0000999999999998 for 2.0001, and this brute force does not.
    priority = [round(draw.randint(0, 3) + number(), 9) for _ in data["demand"]]
    return {
        "priority": [0.5] * len(priority) if seed % 5 == 4 else priority,
        "route_cost": [[number() for _ in row] for row in data["cost"]],
        "pessimistic": seed % 3 == 0,
    }


def random_events(seed, data):
    """They overlap, and some sites are in none."""
    draw = random.Random(f"events {seed}")
    sites = [f"F{j + 1}" for j in range(len(data["fixed_cost"]))]
    sizes = [draw.randint(1, min(3, len(sites))) for _ in range(draw.randint(1, 4))]
    return {f"event {k}": draw.sample(sites, size) for k, size in enumerate(sizes)}


class OperatorBruteForce(BruteForce):
    def __init__(self, data, model="rbo", operator=None, events=None, weight=0, protected=()):
        super().__init__(data, model, protected)
        self.operator, self.weight = operator, weight
        self.events = [numbers(s) for s in events.values()] if events else [{j} for j in self.sites]

    def _second_stage(self, survivors):
        """One flow problem in whole numbers, where a step for the operator outweighs all costs."""
        if self.operator is None:
            return super()._second_stage(survivors)
        data, operator = self.data, self.operator
        arcs = {}
        for i in range(len(data["demand"])):
            arcs["unmet", i] = operator["priority"][i], data["penalty"][i]
            for j in survivors:
                if data["cost"][i][j] != math.inf:
                    arcs[j, i] = operator["route_cost"][i][j], data["cost"][i][j]
        unit = common_denominator([number for pair in arcs.values() for number in pair])
        total = sum(data["demand"])
        heavy = 1 + total * int(unit * max(exact(cost) for _, cost in arcs.values()))
        sign = -1 if operator["pessimistic"] else 1

        graph = nx.DiGraph()
        graph.add_node("source", demand=-total)
        graph.add_edge("source", "unmet")
        for j in survivors:
            graph.add_edge("source", j, capacity=min(total, data["capacity"][j]))
        for (j, i), (aim, cost) in arcs.items():
            graph.add_node(("customer", i), demand=data["demand"][i])
            weight = int(unit * exact(aim)) * heavy + sign * int(unit * exact(cost))
            graph.add_edge(j, ("customer", i), weight=weight)
        flow = nx.min_cost_flow(graph)
        cost = sum(cost * flow[j]["customer", i] for (j, i), (_, cost) in arcs.items())
        return cost, total - flow["source"]["unmet"]

    def scenarios(self, design, gamma):
        chosen = subsets(range(len(self.events)), gamma)
        failures = ({j for k in some for j in self.events[k]} - self.protected for some in chosen)
        return [self.second_stage(design - failed) for failed in failures]

    def objective(self, design, gamma):
        return self.weight * self.worst(design, 0) + (1 - self.weight) * self.worst(design, gamma)

    def optimum(self, gamma, **rules):
        return min((self.objective(d, gamma) for d in self.designs(**rules)), default=None)
