"""The lessons' pictures, under their first names."""

from rbo_flp.book.figures import lessons

shipments, game, iteration = lessons.plot_shipments, lessons.plot_game, lessons.plot_iteration
