"""Writes results in whichever format the path names."""

from __future__ import annotations

from pathlib import Path

from ..._analysis import Outcome
from ..._model import ModelData
from ..file_access import file_error, reachable
from ..file_identity import is_same_file
from ..safe_writing import require_writable, write_bytes

_SUFFIXES = (".xlsx", ".json")


def check_target(target: Path, sources: list[Path], overwrite: bool, results: bool = False) -> None:
    """Refuse early, before a long analysis, a path that could not or should not be written."""
    from ..workbook.ownership import is_users_own

    if results and target.suffix.lower() not in _SUFFIXES:
        raise file_error(target, f"results cannot be written to this kind of file; use {' or '.join(_SUFFIXES)}")
    target = reachable(target)
    require_writable(target, may_be_folder=not results)
    cure = "choose another name, or allow it with --force (in Python, overwrite=True)"
    if not overwrite and is_users_own(target):
        raise file_error(
            target, f"this is not as RiskWorth wrote it, and its formulas and other content would be lost; {cure}"
        )
    is_source = any(is_same_file(target, reachable(source)) for source in sources)
    if not overwrite and is_source and target.suffix.lower() != ".xlsx":
        raise file_error(target, f"this is the model being read, and it would be overwritten; {cure}")


def write_results_workbook(model: ModelData, outcomes: list[Outcome], path: Path) -> None:
    from ..workbook.model_sheets import write_workbook
    from .result_sheets import add_results

    write_workbook(model, path, lambda book: add_results(book, model, outcomes) if outcomes else None)


def write_results(model: ModelData, outcome: Outcome, path: Path) -> None:
    if path.suffix.lower() == ".xlsx":
        write_results_workbook(model, [outcome], path)
    else:
        write_bytes(path, (outcome.to_json() + "\n").encode())
