"""Benchmarks. Each prints a table; docs/performance.md holds the current figures."""
