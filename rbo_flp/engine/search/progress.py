"""Live bounds on standard error, for solves that take long enough to need them."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

from rbo_flp.engine.search.state import Search
from rbo_flp.results.history import relative_gap
from rbo_flp.results.summary import amount

QUIET_SECONDS = 2.0
MANY_SITES = 30


@cache  # once is enough for a sweep
def warn_of_long_search(sites: int) -> None:
    if sites > MANY_SITES:
        print(
            f"With {sites} sites and no time limit, this may take long. Ctrl-C stops the search "
            "and keeps the best design so far.",
            file=sys.stderr,
        )


@contextmanager
def live_bounds(search: Search) -> Iterator[None]:
    done = threading.Event()
    with ExitStack() as stack:
        stream = sys.stderr
        if stream is sys.__stderr__ and stream is not None:
            # Pyomo redirects the standard descriptors while a solver runs; a copy escapes that.
            stream = stack.enter_context(open(os.dup(stream.fileno()), "w"))
        in_place = stream.isatty() or "ipykernel" in sys.modules

        def report() -> None:
            line = ""
            while not done.wait(QUIET_SECONDS if not line else 0.5 if in_place else 5.0):
                line = (
                    f"{search.clock.elapsed:5.0f} s  lower {amount(search.lower)}  "
                    f"upper {amount(search.upper)}  "
                    f"gap {relative_gap(search.lower, search.upper):.3%}"
                )
                print(
                    f"\r{line}  " if in_place else line, end="" if in_place else "\n", file=stream
                )
                stream.flush()
            if line and in_place:
                print(file=stream, flush=True)

        reporter = threading.Thread(target=report, daemon=True)
        reporter.start()
        try:
            yield
        finally:
            done.set()
            reporter.join()
