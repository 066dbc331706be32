"""CAFTA's .ftp files, which are only read."""

from __future__ import annotations

from pathlib import Path

from ..._runtime import Job
from ..collector import Collector
from ..declaration import FileFormat


def _read(paths: list[Path], out: Collector, job: Job) -> None:
    from .read import read_ftp

    read_ftp(paths, out)


FTP = FileFormat("CAFTA .ftp", (".ftp",), _read, fills_folders=True)
