"""What the window saves."""

from __future__ import annotations

from pathlib import Path

from ..._model import ModelData
from ..._runtime import Job
from ..collector import Collector
from ..declaration import FileFormat
from ..safe_writing import write_bytes


def _read(paths: list[Path], out: Collector, job: Job) -> None:
    from .document import read_native

    for path in paths:
        read_native(path, out)


def _write(model: ModelData, path: Path) -> list[str]:
    from .document import native_bytes

    write_bytes(path, native_bytes(model))
    return []


NATIVE = FileFormat("RiskWorth model", (".riskworth",), _read, _write)
