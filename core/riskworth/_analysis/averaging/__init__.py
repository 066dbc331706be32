"""Means over time. A time is one more column of probabilities for the compiled logic."""
