"""Times whole processes, and prints tables."""

from __future__ import annotations

import os
import platform
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

SHARED = Path(__file__).resolve().parents[2] / "shared"
RISKWORTH = [sys.executable, "-m", "riskworth"]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str
    finished: bool


def run(command: Sequence[object], limit: float = 600, environment: Mapping[str, str] | None = None) -> Run:
    """Wall time and peak resident memory of one process. Needs Linux or macOS."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            [str(word) for word in command], stdout=output, env={**os.environ, **(environment or {})}
        )
        timer = threading.Timer(limit, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode and seconds < limit:
            raise SystemExit(f"{' '.join(map(str, command))} failed with {process.returncode}")
        output.seek(0)
        megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3 / 1.024)
        return Run(seconds, megabytes, output.read().decode(), not process.returncode)


def medians_in_turn(commands: Sequence[Sequence[object]], times: int) -> list[Run]:
    """The commands alternate, so that a busy spell of the host falls on all alike."""
    rounds = [[run(command) for command in commands] for _ in range(times)]
    return [sorted(runs)[times // 2] for runs in zip(*rounds, strict=True)]


def median_run(command: Sequence[object], times: int = 3) -> Run:
    return medians_in_turn([command], times)[0]


def warm_kernels() -> None:
    for command in ("importance", "uncertainty", "change", "cutsets"):
        run([*RISKWORTH, command, "sample:lunar-mission"])


def heading(title: str, *columns: str) -> None:
    print(f"\n## {title}\n\n| {' | '.join(columns)} |\n|{' --- |' * len(columns)}", flush=True)


def line(*cells: object) -> None:
    print(f"| {' | '.join(f'{cell:.2f}' if isinstance(cell, float) else str(cell) for cell in cells)} |", flush=True)


def machine() -> str:
    info = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    names = [row.partition(":")[2].strip() for row in info.splitlines() if row.startswith("model name")]
    return (
        f"{os.cpu_count()} cores of {names[0] if names else platform.machine()}, {platform.system()}, "
        f"Python {platform.python_version()}"
    )
