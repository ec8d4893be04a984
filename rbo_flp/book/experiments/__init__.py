"""The comparisons of RO and RBO behind the book."""
