"""What all methods share: the clock, Ctrl-C, the best design and progress."""
