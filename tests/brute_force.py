"""The models straight from their definition, in integers. No code or solver is shared."""

import random
from functools import cache
from itertools import combinations

import networkx as nx


def subsets(items, most=None):
    sizes = range(1 + (len(items) if most is None else min(most, len(items))))
    return [frozenset(chosen) for size in sizes for chosen in combinations(items, size)]


def random_data(seed, most_sites=5):
    """Small integers, so that ties, exact fits and zeros are common."""
    draw = random.Random(seed)
    sites, customers = draw.randint(1, most_sites), draw.randint(1, 6)
    demand = [draw.randint(0, 8) for _ in range(customers)]
    total = sum(demand)
    capacity = [
        [draw.randint(0, total // sites + 1) for _ in range(sites)],  # short
        [draw.randint(total // 2, 2 * total) for _ in range(sites)],  # ample
        [draw.choice([total, total // 2, total - total // 2]) for _ in range(sites)],  # exact fits
        [1 + 3 * total // (2 * sites)] * sites,  # equal, as in the paper
    ][seed % 4]
    top = draw.choice([2, 12, 12])
    return {
        "fixed_cost": [draw.randint(0, draw.choice([2, 15])) for _ in range(sites)],
        "capacity": capacity,
        "demand": demand,
        "penalty": [draw.randint(0, top + 3) for _ in range(customers)],
        "cost": [[draw.randint(0, top) for _ in range(sites)] for _ in range(customers)],
    }


class BruteForce:
    def __init__(self, data, model):
        self.data, self.model = data, model
        self.sites = range(len(data["fixed_cost"]))
        self.second_stage = cache(self._second_stage)

    def _second_stage(self, survivors):
        """(cost, served), serving most among the cheapest allocations."""
        data, total = self.data, sum(self.data["demand"])
        graph = nx.DiGraph()
        graph.add_nodes_from(["source", "sink"])
        for i, demand in enumerate(data["demand"]):
            graph.add_edge(("customer", i), "sink", capacity=demand)
            for j in survivors:
                graph.add_edge("source", j, capacity=data["capacity"][j])
                graph.add_edge(j, ("customer", i), weight=data["cost"][i][j] * (total + 1))
        least_unmet = total - nx.maximum_flow_value(graph, "source", "sink")  # the follower, (1b)
        graph.add_edge("source", "unmet", capacity=least_unmet if self.model == "rbo" else total)
        for i, penalty in enumerate(data["penalty"]):
            graph.add_edge("unmet", ("customer", i), weight=penalty * (total + 1) + 1)
        nx.set_node_attributes(graph, {"source": -total, "sink": total}, "demand")
        cost, unmet = divmod(nx.min_cost_flow_cost(graph), total + 1)
        return cost, total - unmet

    def scenarios(self, design, gamma):
        return [self.second_stage(design - failed) for failed in subsets(design, gamma)]

    def worst(self, design, gamma):
        fixed = sum(self.data["fixed_cost"][j] for j in design)
        return fixed + max(cost for cost, _ in self.scenarios(design, gamma))

    def optimum(self, gamma, kept=frozenset()):
        return min(self.worst(design, gamma) for design in subsets(self.sites) if kept <= design)


def numbers(ids):
    """('F1', 'F3') gives {0, 2}."""
    return frozenset(int(name[1:]) - 1 for name in ids)
