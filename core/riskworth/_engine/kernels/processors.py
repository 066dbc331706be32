"""The processors that kernels are compiled for. None fuses a multiplication with an addition, so all give the same
digits. The code is the same on every operating system."""

from __future__ import annotations

import contextlib
import os
import sys
import sysconfig
from functools import cache
from typing import NamedTuple


class Processor(NamedTuple):
    name: str
    triple: str
    model: str
    features: str


BASELINE = Processor("x86-64", "x86_64-unknown-linux-gnu", "x86-64", "")
AVX2 = BASELINE._replace(name="avx2", features="+avx2")
ARM64 = Processor("arm64", "aarch64-unknown-linux-gnu", "generic", "+neon,+reserve-x18")  # macOS and Windows own x18


def _has_avx2() -> bool:
    """NumPy has asked both the processor and the system. If it will not say, the baseline is safe."""
    with contextlib.suppress(ImportError):
        from numpy._core._multiarray_umath import __cpu_features__ as features  # type: ignore[import-not-found]

        return bool(features.get("AVX2"))
    return False


def family() -> list[Processor]:
    """All that this build of Python may be run on, the plainest first; none if their family is unknown."""
    machine = (os.uname().machine if hasattr(os, "uname") else sysconfig.get_platform()).lower()
    if sys.maxsize < 2**32:  # the machine's name is that of the system, which may run a narrower Python
        return []
    if machine.endswith(("x86_64", "amd64")):
        return [BASELINE, AVX2]
    return [ARM64] if machine.endswith(("aarch64", "arm64")) else []


@cache
def this_processor() -> Processor | None:
    return family()[-1 if _has_avx2() else 0] if family() else None
