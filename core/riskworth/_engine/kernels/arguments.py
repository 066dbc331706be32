"""The types of kernels' arguments. A kernel's annotations name them, so it can be compiled before it is ever called.

Where a type has several kinds of item, the kernel has as many variants: all its arguments take their first kind, or all
their second.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import numpy as np

from .lanes import VECTOR


class Argument(NamedTuple):
    item: str
    shape: tuple[int, ...]
    """Empty for a plain number. An axis of any length is ANY."""


Signature = tuple[Argument, ...]
ANY = -1
_ROWS = ANY, ANY

Signs = Annotated[np.ndarray, "i1", (ANY,)]
Marks = Annotated[np.ndarray, "u1", (ANY,)]
Ints = Annotated[np.ndarray, "i4", (ANY,)]
IntRows = Annotated[np.ndarray, "i4", _ROWS]
IntFours = Annotated[np.ndarray, "i4", (ANY, 4)]
Longs = Annotated[np.ndarray, "i8", (ANY,)]
LongRows = Annotated[np.ndarray, "i8", _ROWS]
Floats = Annotated[np.ndarray, "f8", (ANY,)]
FloatRows = Annotated[np.ndarray, "f8", _ROWS]
FloatLayers = Annotated[np.ndarray, "f8", (ANY, *_ROWS)]
ProgramNodes = Annotated[np.ndarray, "u4", (ANY, 3)]
Codes = Annotated[np.ndarray, "u2 i4", _ROWS]
SampleRows = Annotated[np.ndarray, f"f8 {VECTOR.str}", _ROWS]
SampleLayers = Annotated[np.ndarray, f"f8 {VECTOR.str}", (ANY, *_ROWS)]

_PLAIN = {"int": ("i8", ()), "float": ("f8", ())}


def signatures(function: Callable[..., Any]) -> list[Signature]:
    """One for each variant."""
    names = [name for argument, name in function.__annotations__.items() if argument != "return"]
    declared = [_PLAIN.get(name) or globals()[name].__metadata__ for name in names]
    kinds = [items.split() for items, _ in declared]
    return [
        tuple(Argument(each[variant % len(each)], shape) for each, (_, shape) in zip(kinds, declared, strict=True))
        for variant in range(max(map(len, kinds)))
    ]
