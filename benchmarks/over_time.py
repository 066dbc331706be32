"""Results over time: the safety loop, a thousand tested events, a stiff chain, and a refusal.

python -m benchmarks.over_time
"""

from __future__ import annotations

import random
import statistics
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from riskworth._analysis import IMPORTANCE, TIMELINE
from riskworth._files import read_model, sample_path, write_model
from riskworth._model import Event, Gate, ModelData, ModelError, Ref, Settings, State, Transition, with_values
from riskworth._runtime import Job

from .analyses import process
from .measure import heading, line, machine, warm_kernels


def many_tested(count: int, is_ragged: bool, repair_time: float | None = None) -> ModelData:
    """Votes of four under one OR gate. Ragged tests have any interval from a month to a year, and any first date."""
    generator, events = random.Random(1), []
    for index in range(count):
        interval = generator.uniform(730, 8760) if is_ragged else generator.choice([730.0, 2190.0, 4380.0, 8760.0])
        first = generator.uniform(0, interval) if is_ragged else None
        rate = 10 ** generator.uniform(-7, -5)
        cells = {"value": rate, "test_interval": interval, "first_test": first, "repair_time": repair_time}
        events.append(Event(name=f"E{index}", type="tested", **cells))  # type: ignore[arg-type]
    votes = [
        Gate(
            name=f"G{first}", type="atleast", k=2, inputs=tuple(Ref(event.name) for event in events[first : first + 4])
        )
        for first in range(0, count, 4)
    ]
    top = Gate(name="TOP", type="or", inputs=tuple(Ref(vote.name) for vote in votes))
    return ModelData(Settings(mission_time=87_600.0), tuple(events), gates=(top, *votes))


def stiff_chain(count: int) -> ModelData:
    """A queue of failed units that is down from five on, with rates from 1e-4 to 1,000 an hour."""
    states = tuple(State(event="M", state=f"S{index}", failed=index >= 5) for index in range(count))
    moves = [
        Transition(event="M", start=f"S{start}", end=f"S{end}", rate=rate)
        for index in range(count - 1)
        for start, end, rate in ((index, index + 1, 1e-4 * (index + 1)), (index + 1, index, 10.0 ** (index % 7 - 3)))
    ]
    top = Gate(name="TOP", type="or", inputs=(Ref("M"),))
    return ModelData(events=(Event(name="M", type="markov"),), gates=(top,), states=states, transitions=tuple(moves))


def after_an_edit() -> float:
    """Both analyses that the window's page waits for."""
    model, seconds = read_model([sample_path("safety-loop")], Job()), []
    for step in range(11):
        start = time.perf_counter()
        edited = with_values(model, {"valve": f"{1800 + step} FIT"})
        IMPORTANCE.run(edited, Job())
        TIMELINE.run(edited, Job())
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds[1:])


def refusal() -> float:
    model = many_tested(4, is_ragged=False)
    model, start = (
        replace(model, events=tuple(replace(e, test_interval=0.01) for e in model.events)),
        time.perf_counter(),
    )
    try:
        TIMELINE.run(model, Job())
    except ModelError:
        return time.perf_counter() - start
    raise SystemExit("8 million test dates were not refused")


def main(folder: Path) -> None:
    heading("Whole processes", "What", "Seconds", "MB")
    process("`timeline`, the safety loop", "timeline", "sample:safety-loop")
    process("`uncertainty`, the safety loop, 10,000 samples", "uncertainty", "sample:safety-loop")
    process("`uncertainty`, the pump station, 10,000 samples", "uncertainty", "sample:pump-station")
    for title, model in (
        ("1,000 events, four test intervals", many_tested(1000, is_ragged=False)),
        ("1,000 events, each with its own dates", many_tested(1000, is_ragged=True)),
        ("the same with repairs of 8 h", many_tested(1000, is_ragged=True, repair_time=8.0)),
        ("a stiff chain of 1,000 states", stiff_chain(1000)),
    ):
        write_model(model, folder / "model.riskworth")
        process(f"`timeline`, {title}", "timeline", folder / "model.riskworth")
        process(
            "`importance --basis average`, the same", "importance", folder / "model.riskworth", "--basis", "average"
        )
    heading("Inside one process", "What", "Seconds")
    line("The safety loop after an edit: importance and timeline", f"{after_an_edit():.3f}")
    line("Refusing 8 million test dates", f"{refusal():.3f}")


if __name__ == "__main__":
    print(machine())
    warm_kernels()
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
