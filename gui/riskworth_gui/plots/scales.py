"""Maps values to an axis. Log axes are drawn on log10 values, and give zero and infinity a labelled place."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from riskworth._analysis import number

from ..widgets.short_names import shortened

Ticks = list[tuple[float, str]]


def _numbers(groups: Sequence[Any]) -> np.ndarray:
    return np.concatenate([np.zeros(0), *(np.ravel(np.asarray(group, float)) for group in groups)])


def _even(low: float, high: float, most: int) -> list[float]:
    rough = (high - low) / most
    if not rough > 1e-14 * max(abs(low), abs(high)):
        return []
    power = 10 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    return [multiple * step for multiple in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _labelled(values: list[float], offset: float = 0.0) -> list[str]:
    """With as few digits as tell them apart."""
    for digits in range(3, 16):
        texts = [number(value + offset, digits) for value in values]
        exact = all(math.isclose(float(f"{v + offset:.{digits}g}") - offset, v, rel_tol=1e-3) for v in values)
        if exact and len(set(texts)) == len(texts):
            break
    return texts


class Linear:
    def __init__(self, title: str, *values: Any, percent: bool = False, pad: float = 0.04) -> None:
        self.title, self.percent = title, percent
        held = _numbers(values)
        held = held[np.isfinite(held)]
        low, high = (float(held.min()), float(held.max())) if len(held) else (0.0, 1.0)
        margin = pad * (high - low) if high - low > 1e-12 * abs(high) else abs(high) / 2 or 0.5
        self.span = low - margin, high + margin

    def place(self, values: Any) -> Any:
        return np.asarray(values, float)

    def value(self, position: float) -> float:
        return position

    def ticks(self, low: float, high: float, most: int) -> Ticks:
        values = _even(low, high, most)
        texts = [f"{100 * value:.6g}%" for value in values] if self.percent else _labelled(values)
        return list(zip(values, texts, strict=True))


class Log(Linear):
    """Logarithmic in value − `offset`. Whatever is too small for it, zero included, sits at a mark of its own."""

    def __init__(self, title: str, *values: Any, offset: float = 0.0, decades: float = 14) -> None:
        self.title, self.offset = title, offset
        held = _numbers(values) - offset
        logs = np.log10(held[(held > 0) & np.isfinite(held)])
        self.high = float(logs.max()) if len(logs) else 0.0
        self.low = float(logs.min()) if len(logs) else -1.0
        clipped = self.low < self.high - decades
        self.low = float(math.ceil(self.high - decades)) if clipped else self.low
        gap = 0.1 * (self.high - self.low) if self.high - self.low > 1e-9 else 1.0
        self.floor, self.ceiling = self.low - gap, self.high + gap
        self.ends: Ticks = []
        if clipped:
            self.ends.append((self.floor, "less"))
        elif (held <= 0).any():
            self.ends.append((self.floor, ("≤ " if (held < 0).any() else "") + number(offset)))
        start = self.floor if self.ends else self.low
        if np.isposinf(held).any():
            self.ends.append((self.ceiling, "∞"))
        self.span = start - gap / 2, (self.ceiling if np.isposinf(held).any() else self.high) + gap / 2

    def place(self, values: Any) -> Any:
        with np.errstate(all="ignore"):
            shifted = np.asarray(values, float) - self.offset
            logs = np.log10(shifted)
            return np.where(
                (shifted <= 0) | (logs < self.floor), self.floor, np.where(np.isinf(logs), self.ceiling, logs)
            )

    def value(self, position: float) -> float:
        return float(10 ** min(max(position, -300), 300) + self.offset)

    def ticks(self, low: float, high: float, most: int) -> Ticks:
        low, high = max(low, -300), min(high, 300)
        if high - low < 0.7:
            values = _even(10**low, 10**high, most)
        else:
            step = math.ceil((high - low) / most)
            within = (1, 2, 5) if 3 * (high - low) <= most + 1 else (1, 3) if 2 * (high - low) <= most else (1,)
            powers = range(math.floor(low / step) * step, math.ceil(high) + 1, step)
            values = [factor * 10.0**power for power in powers for factor in within]
            values = [value - self.offset if value >= 5 * self.offset else value for value in values]
        room = 0.7 * (high - low) / most
        values = [
            value
            for value in values
            if value > 0 and low <= math.log10(value) <= high
            if all(abs(math.log10(value) - end_place) > room for end_place, _ in self.ends)
        ]
        texts = _labelled(values, self.offset)
        if self.offset:
            texts = [f"{self.offset:g}+{number(v)}" if v < 1e-3 else t for v, t in zip(values, texts, strict=True)]
        return [*zip(map(math.log10, values), texts, strict=True), *(end for end in self.ends if low <= end[0] <= high)]


class SignedLog(Linear):
    """Logarithmic on both sides of 0, and linear close to it: for values of either sign that span decades."""

    def __init__(self, title: str, *values: Any, decades: float = 7) -> None:
        held = _numbers(values)
        sizes = np.abs(held[np.isfinite(held) & (held != 0)])
        least = max(sizes.min(), sizes.max() / 10**decades) if len(sizes) else 1.0
        self.power = math.floor(math.log10(least)) - 1
        super().__init__(title, self.place(held), 0.0)

    def place(self, values: Any) -> Any:
        return np.arcsinh(np.asarray(values, float) / 10.0**self.power) / math.log(10)

    def value(self, position: float) -> float:
        return math.sinh(min(max(position, -300), 300) * math.log(10)) * 10.0**self.power

    def ticks(self, low: float, high: float, most: int) -> Ticks:
        if high - low < 2:
            values = _even(self.value(low), self.value(high), most)
        else:
            step, reach = math.ceil((high - low) / most), min(math.ceil(max(-low, high)), 250)
            sizes = [10.0 ** (self.power + up) for up in range(step, reach + 1, step)]
            values = [v for v in (*(-size for size in reversed(sizes)), 0.0, *sizes) if low <= self.place(v) <= high]
        return list(zip(self.place(values).tolist(), _labelled(values), strict=True))


class Names(Linear):
    """One place for each name, from 0. `marks` follow the names, which may take this `share` of the width."""

    def __init__(self, names: Sequence[str], title: str = "", share: float = 0.48, marks: Iterable[int] = ()) -> None:
        self.title, self.names, self.share, self._marks = title, list(names), share, [f"   {mark}" for mark in marks]
        self.span = -0.6, max(len(self.names), 1) - 0.4
        self.show_as(self.names, 26)

    def show_as(self, labels: Sequence[str], longest: int) -> None:
        texts = shortened(labels, longest)
        self.texts = [text + mark for text, mark in zip(texts, self._marks or [""] * len(texts), strict=True)]

    def ticks(self, low: float, high: float, most: int) -> Ticks:
        places = range(max(math.ceil(low), 0), min(math.floor(high) + 1, len(self.names)))
        return [(place, self.texts[place]) for place in places]


def fitting(title: str, *values: Any) -> Linear:
    """Logarithmic where positive values span over two decades; else linear from 0."""
    held = _numbers(values)
    positive = held[(held > 0) & np.isfinite(held)]
    if np.isposinf(held).any() or (len(positive) and not (held < 0).any() and positive.max() > 100 * positive.min()):
        return Log(title, held)
    return Linear(title, held, 0.0)
