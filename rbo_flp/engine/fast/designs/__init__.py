"""Good designs for large networks, found by heuristics and then proven."""
