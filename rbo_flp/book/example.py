"""The planner's files that the book works through."""

from rbo_flp.resources import DATA

__all__ = ["EXAMPLE_WORKBOOK"]

EXAMPLE_WORKBOOK = DATA / "example" / "depots.xlsx"
"""The path of a workbook with eight depots and twenty customers in Great Britain."""
