"""The checks that travel inside an assignment, encoded so that no answer is read by accident.

Students keep their assignments, so `check` must read this encoding for ever.
"""

import base64
import sys
from contextlib import redirect_stderr
from typing import Any


class NotYet(AssertionError):
    def _render_traceback_(self) -> list[str]:
        """Jupyter shows the hint alone."""
        return [f"Not yet. {self}"]


def encoded(assertions: str) -> str:
    return base64.b64encode(assertions.encode()).decode()


def check(assertions: str, names: dict[str, Any]) -> None:
    """Test the answers in `names`. Print "Correct.", or raise `AssertionError` with a hint.

    Each assignment calls this with the encoded `assertions` that it carries.
    """
    code = compile(base64.b64decode(assertions), "<the check>", "exec", optimize=0)
    try:
        with redirect_stderr(sys.stdout):  # nbgrader would take a solver's progress for a failure
            exec(code, dict(names))  # on a copy, so that it leaves no answer behind
    except AssertionError as hint:
        raise NotYet(str(hint)) from None
    print("Correct.")
