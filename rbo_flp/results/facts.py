"""What the summary and the advice need to know of a result."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from rbo_flp.results.result import Result


class BreakEven(NamedTuple):
    """The penalty, one for all customers, above which some design beats opening nothing."""

    penalty: float | None  # None if no penalty is high enough
    proven: bool  # otherwise it is a bound, and the true value may be lower
    open: tuple[str, ...]  # a design that pays above that penalty


def is_given(result: "Result") -> bool:
    """Whether the caller chose the design, so that nothing was optimised."""
    return result.method in ("evaluate", "what-if")
