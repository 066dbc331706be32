"""Streams of quantiles: Latin hypercube, plain or Sobol, joined by a Gaussian copula where the model asks.

Each stream has its own generator, seeded by its name, so the draws depend on neither the number of threads nor the
order of rows.
"""

from __future__ import annotations

import hashlib
import warnings
from itertools import pairwise

import numpy as np

from ..._engine import normal_scores, score_kernels
from ..._model import Distribution, ModelError, Number, Source, special
from .uncertain_inputs import UncertainInputs

REPLICATES = 25
MOST_SOBOL_STREAMS = 21_201
_EDGE = 2.0**-53


def replicate_edges(samples: int) -> np.ndarray:
    return np.linspace(0, samples, min(REPLICATES, samples) + 1).round().astype(np.int64)


def generator_of(stream: Source, seed: int, *purpose: int) -> np.random.Generator:
    name = hashlib.blake2b("\0".join(stream).encode("utf-8", "surrogatepass"), digest_size=12).digest()
    return np.random.default_rng([seed, int.from_bytes(name), *purpose])


def value_at(distribution: Distribution, shares: np.ndarray) -> Number:
    return (
        distribution.at_score(normal_scores(shares)) if distribution.follows_scores else distribution.quantile(shares)
    )


class Quantiles:
    """The design of the unweighted samples."""

    reaches_far = False

    def __init__(self, inputs: UncertainInputs, sampler: str, count: int, seed: int) -> None:
        self.sampler, self.count, self.seed = sampler, count, seed
        self.edges = replicate_edges(count)
        self._sobol: dict[Source, np.ndarray] = {}
        self._joint: dict[Source, np.ndarray] = {}
        if sampler == "sobol":
            self._draw_sobol(sorted({*inputs.uses, *(stream for streams, _ in inputs.copulas for stream in streams)}))
        self._joint = {stream: self.of(stream) for stream in inputs.uses if stream[0] == "class"}
        for streams, mixer in inputs.copulas:
            scores = [normal_scores(self.of(stream)) for stream in streams]
            for stream, weights in zip(streams, mixer, strict=True):
                mixed = sum(weight * score for weight, score in zip(weights, scores, strict=True))
                self._joint[stream] = np.clip(special().ndtr(mixed), _EDGE, 1 - _EDGE)

    def _draw_sobol(self, streams: list[Source]) -> None:
        from scipy.stats import qmc

        if len(streams) > MOST_SOBOL_STREAMS:
            raise ModelError(f"Sobol sampling serves up to {MOST_SOBOL_STREAMS:,} uncertain quantities; use lhs")
        table = np.empty((len(streams), self.count))
        with warnings.catch_warnings(action="ignore"):  # any length of a scrambled sequence is unbiased
            for replicate, (start, end) in enumerate(pairwise(self.edges.tolist() if streams else ())):
                design = qmc.Sobol(len(streams), rng=np.random.default_rng([self.seed, replicate]))
                table[:, start:end] = design.random(end - start).T + 2.0**-31
        self._sobol = dict(zip(streams, table, strict=True))

    def draw(self, stream: Source, distribution: Distribution) -> Number:
        return value_at(distribution, self.of(stream))

    def of(self, stream: Source) -> np.ndarray:
        if stream in self._joint:
            return self._joint[stream]
        if self.sampler == "sobol":
            return self._sobol[stream]
        generator = generator_of(stream, self.seed)
        u = generator.random(self.count)
        if self.sampler == "lhs":
            words, strata = generator.bit_generator.random_raw(self.count), np.empty(self.count, np.int32)
            while not score_kernels.stratify(words.view(np.int32), self.edges, strata, u):
                words = np.concatenate([words, generator.bit_generator.random_raw(self.count)])
        return u.clip(_EDGE, 1 - _EDGE, out=u)
