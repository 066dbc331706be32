"""Evaluates compiled logic for many probability vectors."""
