"""Kernels over samples: normal scores, weighted sums, percentiles and ranks."""
