"""Compiles every kernel before it is needed."""

from __future__ import annotations

import os
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from ..._runtime import Job
from . import store
from .arguments import Signature
from .jit import Kernel
from .processors import AVX2, family, this_processor

MODULES = (
    "diagrams.build_kernels passes.pass_kernels diagrams.sift_kernels statistics.score_kernels "
    "statistics.sum_kernels statistics.select_kernels statistics.rank_kernels "
    "diagrams.cut_set_kernels diagrams.cut_off_kernels diagrams.truncation_kernels passes.corner_kernels"
)
"""All that have kernels, in the order in which a user is likely to need them."""


def variants() -> Iterator[tuple[Kernel, Signature]]:
    for name in MODULES.split():
        for each in vars(import_module(f"...{name}", __name__)).values():
            if isinstance(each, Kernel):
                yield from ((each, signature) for signature in each.signatures)


def compile_missing(job: Job) -> None:
    """Into the user's cache, for this processor."""
    if processor := this_processor():
        for kernel, signature in variants():
            job.check()
            kernel.code(signature, processor)


def compile_into(place: str, share: int = 0, shares: int = 1) -> None:
    """For every processor of this family, in a process that does nothing else. Several may each take a share; the first
    removes what is stale."""
    if AVX2 in family():  # Numba shapes loops for the processor that it believes it is on
        os.environ.update(NUMBA_CPU_NAME="haswell", NUMBA_CPU_FEATURES=AVX2.features)
    folder = Path(place)
    wanted = [(*each, [each[0].file_name(each[1], processor) for processor in family()]) for each in variants()]
    for path in folder.glob("*.bin") if share == 0 else ():
        if not any(path.name in names for _, _, names in wanted):
            path.unlink()
    for kernel, signature, names in wanted[share::shares]:
        if not all(store.read(folder / name) for name in names):
            for name, code in zip(names, kernel.compiled(signature, family()), strict=True):
                store.write(folder / name, code)
