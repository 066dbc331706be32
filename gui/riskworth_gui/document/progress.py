"""What a running job is said to be doing."""

from __future__ import annotations

from riskworth._runtime import Job, compiling


def progress_text(job: Job) -> str:
    return "Preparing the engine for this computer. This happens once…" if compiling else f"{job.text}…"
