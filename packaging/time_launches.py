"""Times a frozen program's launches, from the start of its process: the median of five, with the cache empty and full.

python3 packaging/time_launches.py FOLDER
"""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def window(folder: Path, environment: dict[str, str]) -> list[float]:
    (sample,) = folder.glob("*/riskworth_data/sample_models/cooling-system.riskworth")
    start = time.time()
    clocks = subprocess.check_output([folder / "riskworth-gui", "--time-launch", sample], env=environment, timeout=300)
    return [float(clock) - start for clock in clocks.split()]


def command(folder: Path, environment: dict[str, str]) -> list[float]:
    start = time.time()
    subprocess.check_output([folder / "riskworth", "importance", "sample:cooling-system"], env=environment)
    return [time.time() - start]


def main() -> None:
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    folder = Path(sys.argv[1]).resolve()
    runs: dict[str, list[list[float]]] = {"First": [], "Later": []}
    for _ in range(5):
        with tempfile.TemporaryDirectory() as home:
            places = {**os.environ, "RISKWORTH_HOME": home}
            for times in runs.values():
                times.append(window(folder, places | {"RISKWORTH_CACHE": f"{home}/window"}))
                times[-1] += command(folder, places | {"RISKWORTH_CACHE": f"{home}/command"})
    print(
        "| Launch | To the window | To a result in the window | To a result on the command line |\n"
        + "| --- " * 4
        + "|"
    )
    for name, times in runs.items():
        print(f"| {name} |", *(f"{statistics.median(column):.1f} s |" for column in zip(*times, strict=True)))


if __name__ == "__main__":
    main()
