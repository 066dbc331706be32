"""SAPHIRE's two exports, which are only read."""

from __future__ import annotations

from pathlib import Path

from ..._runtime import Job
from ..collector import Collector
from ..declaration import FileFormat
from .mard_suffixes import RULE_FILES, TABLES


def _read_jsinp(paths: list[Path], out: Collector, job: Job) -> None:
    from .jsinp import read_jsinp

    read_jsinp(paths, out, job)


def _read_mard(paths: list[Path], out: Collector, job: Job) -> None:
    from .mard import read_mard

    read_mard(paths, out, job)


JSINP = FileFormat("SAPHIRE JSInp", (".jsinp",), _read_jsinp, fills_folders=True)
MAR_D = FileFormat(
    "SAPHIRE MAR-D", (".mard", ".ftl", ".bei"), _read_mard, companions=(*TABLES, *RULE_FILES), fills_folders=True
)
