"""The time limit and Ctrl-C."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rbo_flp.engine.second_stage.compiled import compiling, ctrl_c, held_up
from rbo_flp.problem.errors import Stop

GRACE = 0.7  # seconds past the limit for work without which there is no result


class Clock:
    """It stands still while kernels are compiled.

    While they run as Python it goes on, but the limit moves with it. So a limit allows as much
    work on the first run as on any other.
    """

    def __init__(self, time_limit: float | None = None) -> None:
        self._start = _now()
        self.limit = math.inf if time_limit is None else time_limit
        self.interrupted = False

    @property
    def elapsed(self) -> float:
        return _now() - self._start

    @property
    def limit(self) -> float:
        return self._limit + _time_as_python()

    @limit.setter
    def limit(self, seconds: float) -> None:
        self._limit = seconds - _time_as_python()

    @property
    def expired(self) -> bool:
        return self.overdue(0.0)

    def overdue(self, grace: float = GRACE) -> bool:
        return self.interrupted or self.elapsed >= self.limit + grace

    def check(self, grace: float = 0.0) -> None:
        if self.overdue(grace):
            raise Stop

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        def interrupt(*_: object) -> None:
            self.interrupted = True
            ctrl_c.pressed = True

        if threading.current_thread() is not threading.main_thread():
            yield  # only the main thread receives signals
            return
        previous = signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.SIG_DFL if previous is None else previous)
            ctrl_c.pressed = False


def _now() -> float:
    return time.perf_counter() - compiling.seconds


def _time_as_python() -> float:
    return held_up.seconds - compiling.seconds
