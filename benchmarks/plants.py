"""The whole public PWR plant, and every sequence gate of the four CAFTA files beside SCRAM.

python -m benchmarks.plants [--ftp]
"""

from __future__ import annotations

import json
import shutil
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

from riskworth._analysis import IMPORTANCE
from riskworth._files import read_model, write_model
from riskworth._model import Event, ModelData, Ref, Settings, edits, initiators_under, post_order, with_values
from riskworth._runtime import Job, keep_freed_memory

from .analyses import process
from .measure import RISKWORTH, SHARED, heading, line, machine, run, warm_kernels

PLANTS = SHARED / "data" / "plants"
SCRAM_SECONDS = 20


def whole_plant(folder: Path) -> None:
    heading("The whole plant", "What", "Seconds", "MB")
    process("`importance`: the exact risk, every sequence and every measure", "importance", folder, times=1)
    sampling = "--samples", 1000, "--error-factor", 3
    process("`uncertainty --samples 1000 --error-factor 3`", "uncertainty", folder, *sampling, times=1)
    process("`cutsets`: the 1,000 leading, of all that are counted", "cutsets", folder, times=1)
    model = read_model([folder], Job())
    IMPORTANCE.run(model, Job())
    gate = next(gate for gate in model.gates if gate.name.startswith("ISL-RHR-HL"))
    for title, edited in (
        ("Fresh results after a value changes", with_values(model, {"AFW-MDP-FS-A": 1e-3})),
        ("After a gate of one event tree changes", edits.set_fields(model, gate.name, inputs=(Ref("AFW-MDP-FS-A"),))),
    ):
        start = time.perf_counter()
        IMPORTANCE.run(edited, Job())
        line(title, time.perf_counter() - start, "")


def by_scram(model: ModelData, top: str, folder: Path) -> float | None:
    """The top's frequency, with its one initiator as a house event; None if SCRAM does not finish."""
    below, (initiator,) = set(post_order([top], model.children)), initiators_under(model)[top]
    events = (Event(name=e.name, type="house", value=True) if e.name == initiator else e for e in model.events)
    cone = ModelData(Settings(top=top), tuple(e for e in events if e.name in below))
    write_model(replace(cone, gates=tuple(gate for gate in model.gates if gate.name in below)), folder / "top.xml")
    theirs = run(["scram", "--bdd", "--probability", "1", "-l", "1", folder / "top.xml"], SCRAM_SECONDS)
    if not theirs.finished:
        return None
    chance = float(next(ElementTree.fromstring(theirs.output).iter("sum-of-products")).attrib["probability"])
    return chance * float(str(model.event[initiator].value).removesuffix("/yr"))


def sequence_gates(folder: Path) -> None:
    columns = "Sequences", "Exact", "Bounded", "Slowest, s", "Most MB", f"Solved by SCRAM in {SCRAM_SECONDS} s"
    heading("Sequence gates", "File", *columns)
    for path in sorted(folder.glob("*.ftp")):
        model = read_model([path], Job())
        used = {ref.name for refs in model.inputs.values() for ref in refs}
        stems = {name.rpartition("-")[0] for name in model.gate if name.endswith("_F")}
        tops = [name for name in model.gate if name not in used and name.rpartition("-")[0] in stems]
        runs, exact, solved = [], 0, 0
        for top in tops:
            runs.append(run([*RISKWORTH, "importance", path, "--top", top, "--json"]))
            ours, theirs = json.loads(runs[-1].output)["summary"], by_scram(model, top, folder)
            exact, solved = exact + (ours["method"] == "exact"), solved + (theirs is not None)
            if theirs is not None and not ours["lower"] * (1 - 1e-5) <= theirs <= ours["upper"] * (1 + 1e-5):
                raise SystemExit(f"{path.name}, {top}: SCRAM gives {theirs}, and RiskWorth {ours['risk']}")
        most = max(each.seconds for each in runs), round(max(each.megabytes for each in runs))
        line(path.name, len(tops), exact, len(tops) - exact, *most, solved)


if __name__ == "__main__":
    print(machine())
    keep_freed_memory()
    warm_kernels()
    with tempfile.TemporaryDirectory() as scratch:
        shutil.unpack_archive(PLANTS / ("mhtgr-ftp.zip" if "--ftp" in sys.argv else "pwr.zip"), scratch)
        (sequence_gates if "--ftp" in sys.argv else whole_plant)(Path(scratch))
