"""Asks where to write a file."""

from __future__ import annotations

import os
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from riskworth._files import is_device, reachable, require_writable
from riskworth._model import ModelError

from .messages import ask
from .preferences import last_folder, remember

_AGAIN, _ANOTHER, _CANCEL = "Try again", "Choose another name…", "Cancel"


def _file_stem(title: str) -> str:
    """One that every system takes, since files are passed on."""
    stem = "".join(c if c.isalnum() or c in " -_()" else "-" for c in title)[:80].strip()
    return f"{stem} model" if is_device(stem) else stem


def _obstacle_answer(parent: QWidget, path: Path) -> str | None:
    """Nothing once the file can be written, as when the user has closed it in Excel."""
    while True:
        try:
            require_writable(path)
            return None
        except ModelError as error:
            text = "\n\n".join(map(str, error.problems))
            answer = ask(parent, f"{path.name[:80]} cannot be written.", text, _AGAIN, _ANOTHER, _CANCEL, error=True)
        if answer != _AGAIN:
            return answer


def choose_target(parent: QWidget, title: str, stem: str, kinds: dict[str, str]) -> Path | None:
    """`kinds` maps endings to their names; a name typed without one gets the chosen kind's."""
    filters = {f"{name} (*{ending})": ending for ending, name in kinds.items()}
    start = last_folder() / (_file_stem(stem) + (next(iter(kinds)) if len(kinds) == 1 else ""))
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(start), ";;".join(filters))
    if not name:
        return None
    path = Path(name)
    lacks_ending = path.suffix.lower() not in kinds
    if lacks_ending:
        path = path.with_name(path.name + filters.get(chosen, next(iter(kinds))))
    if answer := _obstacle_answer(parent, path):
        return choose_target(parent, title, stem, kinds) if answer == _ANOTHER else None
    is_unasked = lacks_ending and os.path.exists(reachable(path))  # the dialog asked about the name as it was typed
    if is_unasked and ask(parent, f"{path.name} already exists.", "Replace it?", "Replace", _CANCEL) != "Replace":
        return None
    remember("folder", str(path.parent))
    return path
