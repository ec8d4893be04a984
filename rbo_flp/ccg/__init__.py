"""Column-and-constraint generation (section 4 of the paper), as Pyomo models."""

from rbo_flp.ccg.master import build_master
from rbo_flp.ccg.subproblem import build_subproblem

__all__ = ["build_master", "build_subproblem"]
