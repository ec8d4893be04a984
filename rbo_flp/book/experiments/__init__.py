"""The computations behind the book. Only `run_study` is part of the stable interface."""

from rbo_flp.book.experiments.study import run_study

__all__ = ["run_study"]
