"""`run_study`, at its first address."""

from rbo_flp.book.experiments.study import run_study

__all__ = ["run_study"]
