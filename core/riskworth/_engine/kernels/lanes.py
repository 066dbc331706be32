"""What kernels may use beyond plain Python. `vectors.py` teaches it to Numba."""

from __future__ import annotations

import math

import numpy as np

WIDTH = 8
"""How many samples a kernel computes side by side."""

VECTOR = np.dtype(f"V{8 * WIDTH}")
"""Kernels compute with an item of this type as with a float: it is WIDTH samples, at an address that it divides."""


def prefetch(array: np.ndarray, item: int) -> None:
    """Starts to bring an item, counted through all the axes, into the cache. Any number is safe."""


def square_root(x: float) -> float:
    """The processor's own instruction. On ARM, NumPy's would be a call to the C library."""
    return math.sqrt(x)
