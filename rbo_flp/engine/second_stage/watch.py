"""The Python end of a `Meter`: it counts compiled code's work, and stops it."""

import ctypes
from collections.abc import Callable

import numpy as np

from rbo_flp.engine.second_stage.compiled import Poll
from rbo_flp.engine.second_stage.paths import Meter
from rbo_flp.problem.errors import Stop


class Watch:
    """For one thread. `overdue` is asked every few milliseconds."""

    def __init__(self, overdue: Callable[[], bool] = lambda: False) -> None:
        self.overdue = overdue
        self.polls = 0  # a measure of work that, unlike time, is the same on every run
        self._poll = Poll(self._answer)
        address = ctypes.cast(self._poll, ctypes.c_void_p).value or 0
        self.meter = Meter(address, np.zeros(1, np.int64), np.zeros(1, bool))

    def _answer(self) -> bool:
        self.polls += 1
        return self.overdue()

    def was_stopped(self) -> bool:
        """Whether the last call was cut short. The next call starts with a clean slate."""
        stopped, self.meter.stopped[0] = bool(self.meter.stopped[0]), False
        return stopped

    def check(self) -> None:
        if self.was_stopped():
            raise Stop
