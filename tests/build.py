"""Short ways to write models in tests, and seeded random ones."""

import contextlib
import os
import random
from dataclasses import replace
from pathlib import Path

import pytest

from riskworth._analysis import IMPORTANCE
from riskworth._files import parse_list
from riskworth._model import Block, CcfGroup, Event, Gate, Link, ModelData, Ref, Sequence, Settings
from riskworth._model.rows import Dependency
from riskworth._runtime import Job

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the shared folder of public models is absent")


def refs(text):
    return tuple(parse_list(text))


def gate(name, kind, inputs, k=None):
    return Gate(name=name, type=kind, k=k, inputs=refs(inputs))


def block(name, kind, members="", k=None):
    return Block(name=name, type=kind, k=k, members=refs(members))


def sequence(name, initiator, failed="", succeeded="", end="TOP"):
    return Sequence(name=name, initiator=initiator, failed=refs(failed), succeeded=refs(succeeded), end_state=end)


def model(events, *gates, top="TOP", settings=None, **sheets):
    """`events` maps names to a value or to a dict of columns."""
    rows = tuple(Event(name=n, **(v if isinstance(v, dict) else {"value": v})) for n, v in events.items())
    return ModelData(
        Settings(top=top, **(settings or {})),
        events=rows,
        gates=tuple(g for g in gates if isinstance(g, Gate)),
        blocks=tuple(g for g in gates if isinstance(g, Block)),
        **{key: tuple(value) for key, value in sheets.items()},
    )


def two_of_three(**more):
    return model({"A": 0.01, "B": 0.02, "C": 0.03}, gate("TOP", "atleast", "A, B, C", 2), **more)


def by_name(table):
    keys = list(table.columns)
    width = 2 if "other" in keys else 1
    return {row[0] if width == 1 else row[:2]: dict(zip(keys, row, strict=True)) for row in table.rows()}


def analyse(data, **options):
    return IMPORTANCE.run(data, Job(), **options)


def measures(data, **options):
    return by_name(analyse(data, **options).tables["importance"])


def close(value, rel=1e-9, abs=0.0):
    return pytest.approx(value, rel=rel, abs=abs, nan_ok=True)


def random_model(seed, coherent=False, size=7, extras=True, tiny=False):
    """Gates, blocks, a network, and by turns a CCF group, a dependent event, a house event and sequences."""
    rng = random.Random(seed)

    def chance():
        return 10 ** rng.uniform(-12, -0.01) if tiny else rng.choice([0.5, 0.1, round(rng.uniform(0.001, 0.95), 3)])

    events = [
        Event(name=f"E{i}", value=chance(), component=f"C{i // 2}", system=rng.choice(["S1", "S2", ""]))
        for i in range(size)
    ]
    groups, dependencies, gates, blocks, links, sequences = [], [], [], [], [], []
    if extras and rng.random() < 0.4:
        kind = rng.choice(["beta", "mgl", "alpha", "alpha-staggered"])
        members = ("E0", "E1", "E2") if kind == "beta" or rng.random() < 0.3 else ("E0", "E1")
        alphas = (0.9, 0.1) if len(members) == 2 else (0.9, 0.07, 0.03)
        factors = {"beta": (0.1,), "mgl": (0.1, 0.3)[: len(members) - 1]}.get(kind, alphas)
        groups.append(CcfGroup(name="CC", model=kind, members=members, factors=factors))
        events[: len(members)] = [replace(event, value=events[0].value) for event in events[: len(members)]]
    if extras and not coherent and rng.random() < 0.3:
        events[-1] = replace(events[-1], value=None)
        for given in ("E0, E3", "E0, not E3", "not E0"):
            dependencies.append(Dependency(event=events[-1].name, given=refs(given), value=chance()))
    if extras and rng.random() < 0.2:
        events.append(Event(name="H", type="house", value=rng.random() < 0.5))
    names = [event.name for event in events]

    def pick(count):
        chosen = rng.sample(names, min(count, len(names)))
        if gates and rng.random() < 0.7 and names[-1] not in chosen:
            chosen[0] = names[-1]
        return tuple(Ref(name, not coherent and rng.random() < 0.15) for name in chosen)

    for number in range(rng.randint(3, 10)):
        name = f"G{number}"
        kind = rng.choice(["and", "or"] * 4 + ["atleast", "series", "parallel", "k-out-of-n", "bridge", "network"])
        if not coherent and rng.random() < 0.2:
            kind = rng.choice(["not", "xor", "nand", "nor"])
        inputs = pick({"not": 1, "bridge": 5}.get(kind, rng.randint(2, 4)))
        k = rng.randint(1, len(inputs)) if kind in ("atleast", "k-out-of-n") else None
        if kind == "network":
            ends = [("in", "u"), ("u", "out")] + [rng.sample(["in", "u", "v", "w", "out"], 2) for _ in range(5)]
            links += [
                Link(network=name, start=a, end=b, member=rng.choice(names), one_way=rng.random() < 0.4)
                for a, b in ends
            ]
            blocks.append(Block(name=name, type=kind))
        elif kind in ("series", "parallel", "k-out-of-n", "bridge"):
            blocks.append(Block(name=name, type=kind, k=k, members=inputs))
        else:
            gates.append(Gate(name=name, type=kind, k=k, inputs=inputs))
        names.append(name)
    top = names[-1]
    if extras and rng.random() < 0.35:
        events += [Event(name=f"I{i}", type="frequency", value=rng.choice([0.01, 3.0])) for i in range(2)]
        for number in range(rng.randint(1, 4)):
            a, b = rng.sample(names[-4:], 2)
            sequences.append(sequence(f"Q{number}", rng.choice(["I0", "I0", "I1"]), a, "" if coherent else b, "END"))
        top = "END"
    sheets = (events, (), gates, blocks, links, groups, dependencies, sequences)
    return ModelData(Settings(top=top), *map(tuple, sheets))


on_windows = pytest.mark.skipif(os.name != "nt", reason="it is about Windows itself")


@contextlib.contextmanager
def held_as_by_excel(path, lets_read=True, monkeypatch=None):
    """Open for writing, and shared at most for reading. Other systems have no such thing, so there it is pretended."""
    if os.name != "nt":
        with monkeypatch.context() as patch:
            patch.setattr("riskworth._files.windows.is_held", lambda other: other == path)
            yield
        return
    import _winapi as system

    handle = system.CreateFile(
        str(path), system.GENERIC_READ | system.GENERIC_WRITE, int(lets_read), 0, system.OPEN_EXISTING, 0, 0
    )
    try:
        yield
    finally:
        system.CloseHandle(handle)
