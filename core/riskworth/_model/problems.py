"""Problems, where they are, and the error that carries them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Problem:
    """One thing that is wrong with a model or a file.

    `severity` is "error" or "warning", `name` is the item concerned and `place` says where it is.
    """

    message: str
    severity: str = "error"
    name: str = ""
    place: str = ""
    _cell: tuple[str, int, str] | None = field(default=None, repr=False)  # sheet key, row index, column key

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class ModelError(ValueError):
    """A file, a model or an option cannot be used. `problems` lists every reason."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = [Problem(problems)] if isinstance(problems, str) else list(problems)
        super().__init__("\n".join(map(str, self.problems)))


def errors_in(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity == "error"]


@dataclass(frozen=True, slots=True)
class Place:
    """Where a row was read: a line of a text file, or a row of a sheet whose columns have these letters. With
    no file, it is a row of a table in a program, whose columns have these titles."""

    file: str
    line: int
    sheet: str = ""
    letters: Mapping[str, str] = field(default_factory=dict)

    def describe(self, column: str = "") -> str:
        if not self.sheet:
            return self.file + f", line {self.line}" * bool(self.line)
        letter = self.letters.get(column)
        if not self.file:
            return f"table {self.sheet}" + f", row {self.line}" * bool(self.line) + f", column {letter}" * bool(letter)
        where = f"cell {letter}{self.line}" if letter else f"row {self.line}"
        return f"{self.file}, sheet {self.sheet}, {where}"


@dataclass(frozen=True)
class Origin:
    """What reading a model left behind. It is no part of the model's content."""

    file: str = ""
    places: Mapping[str, list[Place]] = field(default_factory=dict)
    settings: Mapping[str, Place] = field(default_factory=dict)
    notes: tuple[Problem, ...] = ()


def listing(names: Iterable[str], most: int = 8) -> str:
    """Names for a sentence, cut short where there are many."""
    names = list(names)
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"
