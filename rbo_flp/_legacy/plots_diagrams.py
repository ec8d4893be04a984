"""The drawings, under their first names."""

from rbo_flp.book.figures import diagrams

flowchart, five_cases = diagrams.plot_flowchart, diagrams.plot_five_cases
