"""Tells a user's own spreadsheet from one that RiskWorth wrote and nobody has saved since."""

from __future__ import annotations

import contextlib
import os
import zipfile
from pathlib import Path

from ..file_access import reachable, reading
from .csv_folder import last_whole_save
from .headers import sheet_for

MARK = b"As written by RiskWorth"
"""The archive's comment. Every spreadsheet program drops it on saving."""


def is_users_own(path: Path) -> bool:
    """One that cannot be read is refused, with the reason."""
    path = reachable(path)
    if not os.path.exists(path):
        return False
    with reading(path), contextlib.suppress(FileNotFoundError, zipfile.BadZipFile):
        if path.is_dir():
            path = last_whole_save(path)
            if not any(sheet_for(file.stem) for file in path.glob("*.[cC][sS][vV]")):
                return False
            return not (path / "Model.csv").read_bytes().startswith(b'\xef\xbb\xbf"Setting","Value","Meaning"')
        if path.suffix.lower() != ".xlsx" or not path.stat().st_size:
            return False
        with zipfile.ZipFile(path) as archive:
            return archive.comment != MARK
    return True
