"""From bytes to grids of text cells, and from a cell to the numbers that it may mean."""
