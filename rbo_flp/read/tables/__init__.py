"""From a grid to the tables in it, before it is known which table is which."""
