"""How a file format is declared. Opening, saving, the command line's help and the window's menus follow from that."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .._model import ModelData
    from .._runtime import Job
    from .collector import Collector

FOLDER = ""
"""Stands for a folder among suffixes."""


@dataclass(frozen=True)
class FileFormat:
    """The first of the `suffixes` is the one that is written. Formats with one `read` are read together, in one call.
    `write` gives warnings about what the format could not hold. Both import their code only when they are called."""

    title: str
    suffixes: tuple[str, ...]
    read: Callable[[list[Path], Collector, Job], None]
    write: Callable[[ModelData, Path], list[str]] | None = None
    written_as: tuple[str, ...] = ()  # further suffixes that may be written
    companions: tuple[str, ...] = ()  # suffixes of further files that it reads, which say nothing of the format alone
    fills_folders: bool = False  # whether a folder of its files is opened as a model

    @property
    def label(self) -> str:
        """For messages and help."""
        return f"{self.suffixes[0] or 'a folder'} ({self.title})"
