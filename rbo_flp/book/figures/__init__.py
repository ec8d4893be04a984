"""The chapters' figures."""
