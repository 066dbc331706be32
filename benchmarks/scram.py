"""RiskWorth and SCRAM on the same files, as whole processes, one after the other. Fails if they disagree.

python -m benchmarks.scram [--large]     --large adds nus9601, on which SCRAM is given 120 s
"""

from __future__ import annotations

import json
import math
import re
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from .measure import RISKWORTH, SHARED, Run, heading, line, machine, medians_in_turn, run, warm_kernels

ARALIA = SHARED / "data" / "aralia"
SCRAM = ["scram", "--bdd", "--probability", "1", "-l", "1"]
LOGNORMAL = '<lognormal-deviate><float value="0.01"/><float value="3"/><float value="0.95"/></lognormal-deviate>'
TINY = (
    '<opsa-mef><define-fault-tree name="F">'
    '<define-gate name="T"><or><event name="A"/><event name="B"/></or></define-gate>'
    + "".join(f'<define-basic-event name="{name}"><float value="0.1"/></define-basic-event>' for name in "AB")
    + "</define-fault-tree></opsa-mef>"
)


def found(pattern: str, theirs: Run) -> float:
    match = re.search(pattern, theirs.output)
    if match is None:
        raise SystemExit(f"SCRAM's report lacks {pattern}")
    return float(match[1])


def agree(name: str, ours: float, theirs: float, allowed: float) -> None:
    if abs(ours - theirs) > allowed:
        raise SystemExit(f"{name}: RiskWorth gives {ours} and SCRAM {theirs}")


def trees(folder: Path) -> None:
    (folder / "tiny.xml").write_text(TINY)
    tiny = [[*command, folder / "tiny.xml"] for command in ([*RISKWORTH, "importance", "--json"], SCRAM)]
    *starts, numpy = medians_in_turn([*tiny, [sys.executable, "-c", "import numpy"]], 15)
    heading(
        "Importance of every event, against SCRAM's top probability",
        "Tree",
        "Risk",
        "Ours, s",
        "Ours, MB",
        "SCRAM, s",
        "SCRAM, MB",
    )
    line(
        "Start-up (two events)",
        "",
        *(cell for start_up in starts for cell in (start_up.seconds, round(start_up.megabytes))),
    )
    line('`python -c "import numpy"`', "", numpy.seconds, round(numpy.megabytes), "", "")
    totals, paths = [0.0, 0.0], [path for path in sorted(ARALIA.glob("*.xml")) if path.stem != "nus9601"]
    for path in paths:
        commands = [*RISKWORTH, "importance", path, "--json"], [*SCRAM, path]
        both = ours, theirs = medians_in_turn(commands, 1 if path.stem == "das9701" else 3)
        risk = json.loads(ours.output)["summary"]["risk"]
        agree(path.stem, risk, found(r'<sum-of-products [^>]*probability="([^"]+)"', theirs), 1e-5 * risk)
        totals = [total + program_run.seconds for total, program_run in zip(totals, both, strict=True)]
        line(
            path.stem,
            f"{risk:.6g}",
            *(cell for program_run in both for cell in (program_run.seconds, round(program_run.megabytes))),
        )
    line(f"All {len(paths)}", "", totals[0], "", totals[1], "")
    line(
        f"All {len(paths)}, less start-up",
        "",
        totals[0] - len(paths) * starts[0].seconds,
        "",
        totals[1] - len(paths) * starts[1].seconds,
        "",
    )


def sampled(folder: Path) -> None:
    heading(
        "10,000 samples: every measure of every event, against SCRAM's top distribution",
        "Tree",
        "Ours, s",
        "Ours, MB",
        "SCRAM, s",
        "SCRAM, MB",
        "Times faster",
    )
    ratios = []
    for name in ("jbd9601", "edf9203", "edfpa14b"):
        path = folder / f"{name}.xml"
        path.write_text((ARALIA / path.name).read_text().replace('<float value="0.01"/>', LOGNORMAL))
        commands = (
            [*RISKWORTH, "uncertainty", path, "--json"],
            [*SCRAM, "--uncertainty", "1", "--num-trials", 10000, path],
        )
        ours, theirs = medians_in_turn(commands, 3)
        summary = json.loads(ours.output)["summary"]
        error = math.hypot(summary["mean_se"], found(r'<standard-deviation value="([^"]+)"', theirs) / 100)
        agree(name, summary["mean"], found(r'<mean value="([^"]+)"', theirs), 5 * error)
        ratios.append(theirs.seconds / ours.seconds)
        line(name, ours.seconds, round(ours.megabytes), theirs.seconds, round(theirs.megabytes), f"{ratios[-1]:.1f}")
    line("Geometric mean", "", "", "", "", f"{statistics.geometric_mean(ratios):.1f}")


def large() -> None:
    heading("nus9601", "Program", "Seconds", "MB", "Answer")
    ours = run([*RISKWORTH, "importance", ARALIA / "nus9601.xml", "--json"])
    summary = json.loads(ours.output)["summary"]
    line("RiskWorth", ours.seconds, round(ours.megabytes), f"{summary['lower']:.6g} to {summary['upper']:.6g}")
    theirs = run([*SCRAM, ARALIA / "nus9601.xml"], 120)
    answer = found(r'probability="([^"]+)"', theirs) if theirs.finished else "none"
    line("SCRAM", theirs.seconds, round(theirs.megabytes), str(answer))


if __name__ == "__main__":
    if not shutil.which("scram") or not ARALIA.is_dir():
        raise SystemExit(f"This needs SCRAM (the Debian package scram) and the Aralia trees in {ARALIA}.")
    print(machine())
    warm_kernels()
    with tempfile.TemporaryDirectory() as scratch:
        trees(Path(scratch))
        sampled(Path(scratch))
    if "--large" in sys.argv:
        large()
