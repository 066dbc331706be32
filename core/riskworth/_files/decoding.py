"""The text of a file, whatever its encoding."""

from __future__ import annotations

import codecs
import math
import re
from pathlib import Path

from .file_access import file_error, read_bytes

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip


def decode(path: Path, content: bytes) -> tuple[str, str]:
    """The text, and the encoding's name where that had to be guessed."""
    marked = next((name for bom, name in _BOMS if content.startswith(bom)), None)
    if not marked and b"\0" in content[:200]:
        marked = "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
    try:
        return content.decode(marked or "utf-8"), ""
    except UnicodeDecodeError:
        if marked:
            raise file_error(path, f"the text is not valid {marked}; save the file again as UTF-8") from None
    # Western text has accented letters here and there; other scripts have runs of high bytes.
    if not re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", content):
        return content.decode("cp1252"), "Windows-1252"
    import charset_normalizer

    guess = charset_normalizer.from_bytes(content).best()
    return (str(guess), guess.encoding) if guess else (content.decode("latin-1"), "Latin-1")


def numbered_lines(path: Path) -> list[tuple[int, str]]:
    """Those that are not blank. Some programs write a byte-order mark before every block."""
    lines = re.split(r"\r\n|\r|\n", decode(path, read_bytes(path))[0].replace("\ufeff", "").rstrip("\x1a"))
    return [(number, line.rstrip()) for number, line in enumerate(lines, start=1) if line.strip()]


def plain_number(text: str) -> float | None:
    """As programs write them; None for anything else."""
    is_number = re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([Ee][-+]?[0-9]+)?", text)
    return float(text) if is_number and math.isfinite(float(text)) else None
