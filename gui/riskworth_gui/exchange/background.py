"""Runs reading, writing or printing on a worker, and shows why it was refused."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QWidget

from riskworth._model import ModelError
from riskworth._runtime import Job

from ..document.context import Context
from ..widgets.messages import show_problems


def run_or_explain(
    window: QWidget,
    context: Context,
    text: str,
    work: Callable[[Job], Any],
    done: Callable[[Any], object],
    failure: str,
) -> None:
    """`text` says what is going on, and `failure` heads the problems."""

    def failed(error: Exception) -> None:
        if isinstance(error, ModelError):
            show_problems(window, failure, error.problems)

    context.jobs.start(text, text, work, done, failed)
