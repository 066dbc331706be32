"""Compiles kernels with Numba on first use, and keeps them in the user's cache folder."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numba

from .._paths import cache_folder

numba.config.CACHE_DIR = str(cache_folder() / "kernels")


def kernel(function: Callable[..., Any]) -> Any:
    return numba.njit(cache=True, nogil=True, error_model="numpy")(function)


def helper(function: Callable[..., Any]) -> Any:
    return numba.njit(error_model="numpy", forceinline=True)(function)
