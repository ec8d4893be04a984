"""Measuring solve times, and keeping the records."""
