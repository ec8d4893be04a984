"""One scenario, and the worst scenario of one design."""
