"""The designer at work on a second core, without making the answer depend on timing.

A walk's findings are due once the tree has done as much work as the walk took. Both count their
work, and neither reads the clock, so the findings arrive at the same node in every run.
The longer the designer has searched in vain, the later they are due, and it rests meanwhile.
"""

from concurrent.futures import Future, ThreadPoolExecutor, wait

from rbo_flp.engine.fast.designs.designer import Designer
from rbo_flp.engine.fast.designs.prover import Findings
from rbo_flp.engine.search.state import Search
from rbo_flp.problem.checks import Floats


class Background:
    def __init__(self, search: Search, designer: Designer) -> None:
        self._search, self._designer, self._watch = search, designer, designer.prover.watch
        self._thread = ThreadPoolExecutor(1)
        self._walk: Future[Findings] | None = None
        self._began = (0.0, 0)  # the tree's work and the designer's, when the walk began
        self._pace = 1.0  # the designer's work for each unit of the tree's

    def exchange(self, work: float, hint: Floats) -> None:
        """Take in the findings if they are due, and start the next walk. `work` is in polls."""
        if self._walk:
            allowed = self._began[1] + self._pace * (work - self._began[0])
            while not self._walk.done() and self._watch.polls <= allowed:
                wait([self._walk], timeout=0.002)
            if self._watch.polls > allowed:
                return
            self._walk.result().report_to(self._search)
        self._began, self._pace = (work, self._watch.polls), 1 / (1 + self._designer.staleness)
        incumbent = self._search.design, self._search.upper
        self._walk = self._thread.submit(self._designer.improve, *incumbent, hint)

    def close(self) -> None:
        """Findings that are not yet due count only in a run that was cut short."""
        self._designer.prover.cancelled = True
        self._thread.shutdown()
        if self._walk and not self._search.closed:
            self._walk.result().report_to(self._search)
