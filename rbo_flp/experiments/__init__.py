"""The computations behind the book. Only `run_study` is part of the stable interface."""

from rbo_flp.experiments.study import run_study

__all__ = ["run_study"]
