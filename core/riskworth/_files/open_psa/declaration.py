"""Open-PSA files, of which several may make one model."""

from __future__ import annotations

from pathlib import Path

from ..._model import ModelData
from ..._runtime import Job
from ..collector import Collector
from ..declaration import FileFormat
from ..safe_writing import write_bytes


def _read(paths: list[Path], out: Collector, job: Job) -> None:
    from .read import read_mef

    read_mef(paths, out)


def _write(model: ModelData, path: Path) -> list[str]:
    from .write import mef_bytes

    content, warnings = mef_bytes(model)
    write_bytes(path, content)
    return warnings


OPEN_PSA = FileFormat("Open-PSA", (".xml", ".opsa"), _read, _write, written_as=(".opsa",))
