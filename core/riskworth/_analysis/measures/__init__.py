"""Importance measures and their bounds, for every method that gives them."""
