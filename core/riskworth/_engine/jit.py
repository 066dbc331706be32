"""Compiles kernels with Numba on first use, and keeps them in the user's cache folder."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numba
from numba.core import event

from .._job import compiling
from .._paths import cache_folder

numba.config.CACHE_DIR = str(cache_folder() / "kernels")


class _Compiling(event.Listener):
    def on_start(self, _: object) -> None:
        compiling.append(None)

    def on_end(self, _: object) -> None:
        compiling.pop()


event.register("numba:compile", _Compiling())


def kernel(function: Callable[..., Any]) -> Any:
    return numba.njit(cache=True, nogil=True, error_model="numpy")(function)


def helper(function: Callable[..., Any]) -> Any:
    return numba.njit(error_model="numpy", forceinline=True)(function)
