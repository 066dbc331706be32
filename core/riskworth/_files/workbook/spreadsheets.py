"""Reads a spreadsheet file of any kind as grids. Its content says which kind it is, as endings are often wrong."""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Callable
from pathlib import Path

from ..._model import ModelError
from ..._runtime import Cancelled, Job
from ..file_access import MAX_UNPACKED_BYTES, file_error, read_bytes
from .grids import Grid

SPREADSHEETS = (".xlsx", ".xlsm", ".xls", ".ods")
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_PASSWORD = "it has a password; save a copy without one"


def _reader_for(path: Path, content: bytes) -> Callable[[Path, bytes, Job, Callable[[str], bool]], list[Grid]]:
    if content.startswith(_COMPOUND_FILE):
        from .xls_grids import xls_grids

        if "EncryptedPackage".encode("utf-16-le") in content:
            raise file_error(path, _PASSWORD)
        return xls_grids
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise file_error(path, f"it unpacks to more than {MAX_UNPACKED_BYTES // 10**6:,} MB; split the model")
    if "content.xml" in archive.namelist():
        from .ods_grids import ods_grids

        if any(
            b"encryption-data" in archive.read(name) for name in archive.namelist() if name.endswith("manifest.xml")
        ):
            raise file_error(path, _PASSWORD)
        return ods_grids
    from .xlsx_grids import xlsx_grids

    return xlsx_grids


def workbook_grids(path: Path, job: Job, wanted: Callable[[str], bool] = lambda title: True) -> list[Grid]:
    """Sheets that are not wanted come back empty, unread."""
    content = read_bytes(path)
    try:
        with warnings.catch_warnings(action="ignore"):
            return _reader_for(path, content)(path, content, job, wanted)
    except (ModelError, Cancelled):
        raise
    except Exception as error:  # a damaged file fails in the zip, XML and spreadsheet layers in too many ways to list
        if "Forbidden" in repr(error) + repr(error.__cause__):
            raise file_error(
                path, "it holds XML entities, which are never expanded; save it again from Excel"
            ) from None
        if "is encrypted" in str(error):
            raise file_error(path, _PASSWORD) from None
        cure = "open it in Excel or LibreOffice and save it again, or get another copy"
        raise file_error(path, f"the file is damaged or is not an Excel workbook; {cure}") from None
