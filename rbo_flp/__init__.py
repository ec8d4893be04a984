"""Robust bilevel facility location under disruption, after Hu, Li, Tang and Zeng."""

from rbo_flp.datasets import paper_instance
from rbo_flp.errors import InputError, SolveError
from rbo_flp.instance import Instance
from rbo_flp.methods import evaluate, solve
from rbo_flp.result import Result
from rbo_flp.sweeps import sweep
