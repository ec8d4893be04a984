"""The nodes that are waiting, lowest bound first."""

import heapq
import math
from dataclasses import dataclass
from itertools import count

from rbo_flp.engine.fast.branch_cut.branching import Branch
from rbo_flp.engine.fast.branch_cut.region import Region
from rbo_flp.engine.search.state import Search
from rbo_flp.problem.checks import Floats

MOST_NUMBERS = 1e8  # in the rows of all nodes. Two children share theirs, so this is 400 MB.


@dataclass
class Node:
    bound: float
    region: Region
    rows: Floats | None = None  # from its parent's LP, which saves finding them again
    branch: Branch | None = None
    is_root: bool = False

    @property
    def numbers(self) -> int:
        return 0 if self.rows is None else self.rows.size


class Frontier:
    def __init__(self, search: Search) -> None:
        self._search, self._arrivals, self._numbers = search, count(), 0
        self._heap: list[tuple[float, int, Node]] = []

    @property
    def bound(self) -> float:
        return self._heap[0][0] if self._heap else math.inf

    def push(self, node: Node) -> None:
        """A node that plainly holds no design is dropped."""
        if region := node.region.tightened(self._search.recourse, self._search.rules):
            node.region = region
            heapq.heappush(self._heap, (node.bound, next(self._arrivals), node))
            self._numbers += node.numbers
        if self._numbers > MOST_NUMBERS:
            self._forget_rows()

    def pop(self) -> Node:
        node = heapq.heappop(self._heap)[-1]
        self._numbers -= node.numbers
        return node

    def _forget_rows(self) -> None:
        """Of the nodes that will wait longest."""
        for *_, node in sorted(self._heap, reverse=True):
            if self._numbers < 0.7 * MOST_NUMBERS:
                break
            self._numbers -= node.numbers
            node.rows = None
