"""Spreadsheets in and out, and the report."""
