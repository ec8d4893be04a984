"""The Python end of a `Meter`: it counts compiled code's work, and stops it."""

import ctypes
from collections.abc import Callable

import numpy as np

from rbo_flp.engine.second_stage.compiled import Poll
from rbo_flp.engine.second_stage.paths import Meter
from rbo_flp.problem.errors import Stop


class Watch:
    """For one thread. `overdue` is asked every few milliseconds, or each second by plain Python."""

    def __init__(self, overdue: Callable[[], bool] = lambda: False) -> None:
        self.overdue = overdue
        # The polls are counted just behind the meter's steps, so undoing a call undoes both.
        self._counts = np.zeros(2, np.int64)
        self._poll = Poll(self._answer)
        address = ctypes.cast(self._poll, ctypes.c_void_p).value or 0
        self.meter = Meter(address, self._counts, np.zeros(1, bool))

    @property
    def polls(self) -> int:
        """A measure of work that, unlike time, is the same on every run."""
        return int(self._counts[1])

    def _answer(self) -> bool:
        self._counts[1] += 1
        return self.overdue()

    def was_stopped(self) -> bool:
        """Whether the last call was cut short. The next call starts with a clean slate."""
        stopped, self.meter.stopped[0] = bool(self.meter.stopped[0]), False
        return stopped

    def check(self) -> None:
        if self.was_stopped():
            raise Stop
