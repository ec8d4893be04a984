"""Running the notebooks and building the book. Not part of the stable interface."""
