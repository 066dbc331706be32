"""The analyses on the samples and the public event trees, their growth with size, and reading workbooks.

python -m benchmarks.analyses
"""

from __future__ import annotations

import statistics
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from riskworth._analysis import CHANGE, FactorBox, begin, effects, factors
from riskworth._files import write_model
from riskworth._model import ModelData, rows
from riskworth._runtime import Job, keep_freed_memory

from .lunar import lunar
from .measure import RISKWORTH, SHARED, heading, line, machine, median_run, warm_kernels


def process(title: str, *words: object, times: int = 3) -> None:
    measured = median_run([*RISKWORTH, *words, "--json"], times)
    line(title, measured.seconds, round(measured.megabytes))


def inside(title: str, work: Callable[[], object]) -> None:
    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - start)
    line(title, f"{statistics.median(seconds):.3f}")


def fifteen_groups() -> ModelData:
    """The lunar mission's thirteen systems, with the launch and the heat shield as two more."""
    model = lunar()
    return replace(
        model,
        events=tuple(replace(e, system=e.name) if e.name in ("LAUNCH", "HEAT-SHIELD") else e for e in model.events),
    )


def wide(events: int) -> ModelData:
    names = [f"E{index}" for index in range(events)]
    pairs = [
        rows.Gate(name=f"G{first}", type="and", inputs=tuple(map(rows.Ref, names[first : first + 4])))
        for first in range(0, events, 4)
    ]
    top = rows.Gate(name="TOP", type="or", inputs=tuple(rows.Ref(gate.name) for gate in pairs))
    data = {"distribution": "lognormal", "error_factor": 3.0, "description": "A component fails"}
    made = tuple(rows.Event(name=name, value=1e-3 + index * 1e-8, **data) for index, name in enumerate(names))  # type: ignore[arg-type]
    return ModelData(events=made, gates=(top, *pairs))


def main(folder: Path) -> None:
    heading("Whole processes", "What", "Seconds", "MB")
    process("`importance`, two out of three", "importance", "sample:two-of-three")
    for path in sorted((SHARED / "data" / "mhtgr").glob("*.xml")):
        process(f"`importance`, mhtgr/{path.name}", "importance", path)
    write_model(lunar(10), folder / "ten.riskworth")
    for title, source in (
        ("lunar sample", "sample:lunar-mission"),
        ("ten times the lunar sample", folder / "ten.riskworth"),
    ):
        for command in ("importance", "uncertainty", "cutsets"):
            process(f"`{command}`, {title}", command, source, times=1 if "ten" in title else 3)
        process(f"`change --by system`, {title}", "change", source, "--by", "system", times=1)
    for samples in (30_000, 100_000):
        process(
            f"`uncertainty`, lunar sample, {samples:,} samples",
            "uncertainty",
            "sample:lunar-mission",
            "--samples",
            samples,
            times=1,
        )
    for events in (10_000, 30_000, 100_000):
        write_model(wide(events), folder / "wide.xlsx")
        process(f"`check`, a workbook of {events:,} events", "check", folder / "wide.xlsx", times=1)
    process("`importance`, that workbook of 100,000 events", "importance", folder / "wide.xlsx", times=1)

    heading("Inside one process, with the logic compiled", "What", "Seconds")
    keep_freed_memory()
    model, job = lunar(), Job()
    begin(model, None, None, job)

    def three_effects() -> None:
        study = begin(model, None, None, job)
        end = factors.under_scenario(study, model, "Harsher environment")
        effects(FactorBox(study, factors.factors_of(study, "event"), study.values, end, job), job)

    inside("Lunar sample: the three effects of all events", three_effects)
    inside(
        "Lunar sample: those, and the largest of all pair terms",
        partial(CHANGE.run, model, job, scenario="Harsher environment"),
    )
    inside(
        "Lunar sample: all 2¹⁵ terms of 15 groups",
        partial(CHANGE.run, fifteen_groups(), job, factor=2.0, by="system", order=15, limit=2**15),
    )


if __name__ == "__main__":
    print(machine())
    warm_kernels()
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
