"""Writes results in whichever format the path names."""

from __future__ import annotations

from pathlib import Path

from .._analysis.result import Outcome
from .._model.model import ModelData
from .limits import file_error, write_bytes

WRITABLE = (".json",)


def check_target(target: Path, sources: list[Path], results: bool = False) -> None:
    """Refuse early, before a long analysis, a path that could not or should not be written."""
    if results and target.suffix.lower() not in WRITABLE:
        raise file_error(target, f"results cannot be written to this kind of file; use {', '.join(WRITABLE)}")
    if not target.parent.is_dir():
        raise file_error(str(target), "its folder does not exist; make it or choose another")
    if target.exists() and any(source.exists() and target.samefile(source) for source in sources):
        raise file_error(target, "this is the model being read, and it would be overwritten; choose another name")


def write_results(model: ModelData, outcomes: list[Outcome], path: Path) -> None:
    check_target(path, [], results=True)
    write_bytes(path, (outcomes[0].to_json() + "\n").encode())
