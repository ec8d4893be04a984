"""What a chapter needs to draw a figure of its own in the style of the book."""

from rbo_flp.plots.style import BLUE, GREEN, GREY, LINE, RED, YELLOW, panels

__all__ = ["BLUE", "GREEN", "GREY", "LINE", "RED", "YELLOW", "panels"]
