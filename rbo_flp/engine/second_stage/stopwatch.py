"""Adding up the time that some activity takes."""

import threading
import time


class Stopwatch:
    """It runs while any thread is inside `with stopwatch`."""

    def __init__(self) -> None:
        self._lock, self._inside = threading.Lock(), 0
        self._seconds = self._since = 0.0

    @property
    def seconds(self) -> float:
        with self._lock:
            return self._seconds + (time.perf_counter() - self._since if self._inside else 0.0)

    def __enter__(self) -> None:
        self._count(+1)

    def __exit__(self, *_: object) -> None:
        self._count(-1)

    def _count(self, change: int) -> None:
        with self._lock:
            now = time.perf_counter()
            if self._inside:
                self._seconds += now - self._since
            self._inside, self._since = self._inside + change, now
