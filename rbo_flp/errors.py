"""The two ways a call can fail. Both messages are written for the user."""


class InputError(ValueError):
    """The data or an argument is wrong. The message names the place and the cure."""


class SolveError(RuntimeError):
    """No proven answer can be given, for lack of time or of numerical precision."""
