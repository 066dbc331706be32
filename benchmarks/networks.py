"""Meshed networks from corner to corner, with every link's importance.

python -m benchmarks.networks
"""

from __future__ import annotations

import tempfile
from pathlib import Path

from riskworth._files import write_model
from riskworth._model import Block, Event, Link, ModelData

from .analyses import process
from .measure import heading, machine, warm_kernels


def mesh(rows: int, columns: int) -> ModelData:
    names = {(0, 0): "in", (rows - 1, columns - 1): "out"}
    pairs = [((r, c), (r + down, c + 1 - down)) for r in range(rows) for c in range(columns) for down in (0, 1)]
    ends = [[names.get(end, str(end)) for end in pair] for pair in pairs if pair[1][0] < rows and pair[1][1] < columns]
    links = tuple(Link(network="N", start=a, end=b, member=f"L{place}") for place, (a, b) in enumerate(ends))
    events = tuple(Event(name=link.member, value=0.05) for link in links)
    return ModelData(events=events, blocks=(Block(name="N", type="network"),), links=links)


if __name__ == "__main__":
    print(machine())
    warm_kernels()
    heading("Networks", "Junctions", "Seconds", "MB")
    with tempfile.TemporaryDirectory() as scratch:
        for rows, columns in ((7, 7), (3, 300), (10, 10)):
            write_model(mesh(rows, columns), path := Path(scratch) / "mesh.riskworth")
            process(f"{rows} x {columns}", "importance", path, times=1)
