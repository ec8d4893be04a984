"""Branch-and-cut over designs, for networks too large to screen."""

from rbo_flp.engine.fast.branch_cut.tree import branch_and_cut

__all__ = ["branch_and_cut"]
