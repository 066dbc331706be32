"""How many samples a kernel computes side by side, and the array type that holds them."""

from __future__ import annotations

import numpy as np

WIDTH = 8


VECTOR = np.dtype(f"V{8 * WIDTH}")
"""Kernels compute with an item of this type as with a float: it is WIDTH samples, at an address that it divides."""
