"""The first release's pickles look for this here."""

from rbo_flp.results.history import Iteration  # noqa: F401
