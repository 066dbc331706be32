"""Edits, each a pure function from one model to the next."""
