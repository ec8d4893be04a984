"""The best-first search over regions of designs."""

import math
from contextlib import closing

import numpy as np
from threadpoolctl import threadpool_limits

from rbo_flp.engine.fast.branch_cut.branching import INTEGRAL, Brancher
from rbo_flp.engine.fast.branch_cut.frontier import Frontier, Node
from rbo_flp.engine.fast.branch_cut.region import Region, regimes
from rbo_flp.engine.fast.branch_cut.relaxation import Point, Relaxation
from rbo_flp.engine.fast.branch_cut.separation import Separator
from rbo_flp.engine.fast.cuts import CutPool
from rbo_flp.engine.fast.designs.background import Background
from rbo_flp.engine.fast.designs.designer import Designer
from rbo_flp.engine.fast.designs.prover import try_simple_designs
from rbo_flp.engine.search.state import Search
from rbo_flp.problem.checks import Bools

ROOT_ROUNDS = 20  # of new cuts, in one visit
STALL = 0.05  # a root is split once a visit closes less than this share of its gap
LEAD = 0.1  # a node that is this share of its gap above the next one gets no new cuts
FEW_ROUTES = 5000  # but with no more than these, a cut costs less than the nodes that it saves
POLLS_IN_A_VISIT = 0.5  # the work done in Python, which no meter counts


def branch_and_cut(search: Search, cuts: CutPool) -> None:
    cheapest = search.recourse.unit_cost.min(axis=1)
    search.raise_lower(search.lower + search.instance.demand @ cheapest)
    if search.closed:
        return
    try_simple_designs(search)
    search.record()
    designer = Designer(search)
    designer.improve(search.design, search.upper).report_to(search)
    search.record()
    # NumPy's own threads would fight the designer for the second core.
    with threadpool_limits(1), closing(Background(search, designer)) as background:
        good_design = search.design if designer.hopeful is None else designer.hopeful
        Tree(search, cuts, good_design).run(background)


class Tree:
    def __init__(self, search: Search, cuts: CutPool, good_design: Bools) -> None:
        self.search, self.cuts, self.frontier = search, cuts, Frontier(search)
        self.separator = Separator(search, cuts)
        self.brancher = Brancher(search, self.separator)
        self.pruned = math.inf  # the least bound of what was dropped for being within the gap
        self.centre = self.latest = good_design * 1.0  # a slow average of the LPs' y, and the last

        cuts.learn(search.worst)
        cuts.learn(search.recourse(good_design))
        cuts.learn(search.recourse(~search.rules.barred))
        for region in regimes(search.recourse, search.gamma, search.rules):
            self.frontier.push(Node(search.lower, region, is_root=True))

    def run(self, background: Background) -> None:
        search, visits = self.search, 0
        while not search.closed:
            self.visit(self.frontier.pop())
            visits += 1
            search.raise_lower(min(self.pruned, self.frontier.bound))
            if not search.closed:
                work = search.recourse.watch.polls + POLLS_IN_A_VISIT * visits
                background.exchange(work, self.latest)
            last = search.history[-1]
            narrowed = search.upper - search.lower < 0.97 * (last.upper_bound - last.lower_bound)
            if narrowed or search.upper < last.upper_bound:
                search.record()

    def visit(self, node: Node) -> None:
        search, region = self.search, node.region
        search.clock.check()
        if not region.free.any():
            self.examine(region.must)
            return
        self.separator.enter(region)
        relaxation = Relaxation(search, self.separator, region, node.rows)
        first = relaxation.solve()
        leading = first.bound - self.frontier.bound > LEAD * max(0.0, search.upper - first.bound)
        leading &= search.instance.cost.size > FEW_ROUTES
        point = first if leading else self.cut(relaxation, first, node.is_root)
        bound, self.latest = max(node.bound, point.bound), point.y
        if node.branch:
            self.brancher.learn(node.branch, min(bound, search.upper) - node.bound)

        if bound < search.target and (np.minimum(point.y, 1 - point.y) < INTEGRAL).all():
            self.examine(point.y > 0.5)
        if bound >= search.target:
            self.pruned = min(self.pruned, bound)
            return

        region, rows = self.with_settled_sites(region, point), relaxation.useful_rows()
        rising = leading or point.bound - first.bound > STALL * (search.upper - bound)
        if (node.is_root and rising) or not region.free.any():
            self.frontier.push(Node(bound, region, rows, is_root=node.is_root))
            return
        for part, branch in self.brancher.split(region, point):
            self.frontier.push(Node(bound, part, rows, branch))

    def cut(self, relaxation: Relaxation, point: Point, is_root: bool) -> Point:
        """Add new cuts, and return the last point. Below the root, one cut is enough."""
        for _ in range(ROOT_ROUNDS if is_root else 1):
            self.search.clock.check()
            if point.bound >= self.search.target:
                break
            if is_root:  # y swings wildly at first, and cuts near its average serve better
                self.centre = 0.8 * self.centre + 0.2 * point.y
            self.separator.add_cuts(0.7 * self.centre + 0.3 * point.y if is_root else point.y)
            point = relaxation.solve()
        return point

    def with_settled_sites(self, region: Region, point: Point) -> Region:
        """A site whose reduced cost alone exceeds the gap keeps its value."""
        if_moved = point.bound + np.abs(point.reduced_cost)
        settled = region.free & (if_moved >= self.search.target)
        self.pruned = min(self.pruned, if_moved[settled].min(initial=math.inf))
        return region.fixing(settled & (point.reduced_cost < 0), settled & (point.reduced_cost > 0))

    def examine(self, design: Bools) -> None:
        search = self.search
        if search.rules.allow(design):
            hint = self.cuts.bound(design[None], search.gamma, search.rules.protected)[1][0]
            self.cuts.learn(search.examine(design, hint))
            if search.weight:
                self.cuts.learn(search.recourse(design))
