"""Streams of quantiles: Latin hypercube, plain or Sobol, joined by a Gaussian copula where the model asks.

The samples are independent replicates of the design, whose scatter gives honest standard errors: the usual formula
is wrong for stratified samples. Each stream has its own generator, seeded by its name, so the draws depend on neither
the number of threads nor the order of rows.
"""

from __future__ import annotations

import hashlib
import warnings
from itertools import pairwise

import numpy as np

from .._model.correlations import copulas
from .._model.distributions import special
from .._model.model import ModelData
from .._model.problems import ModelError
from .._model.values import Source

SAMPLERS = {"lhs": "Latin hypercube", "plain": "Plain Monte Carlo", "sobol": "Sobol"}
REPLICATES = 25
MOST_SOBOL_STREAMS = 21_201
_EDGE = 2.0**-53


def replicate_edges(samples: int) -> np.ndarray:
    return np.linspace(0, samples, min(REPLICATES, samples) + 1).round().astype(int)


class Quantiles:
    def __init__(self, model: ModelData, streams: list[Source], sampler: str, samples: int, seed: int) -> None:
        self.sampler, self.samples, self.seed = sampler, samples, seed
        self.edges = replicate_edges(samples)
        self._sobol: dict[Source, np.ndarray] = {}
        self._joint: dict[Source, np.ndarray] = {}
        joined = [(own, matrix) for own, matrix in copulas(model) if not set(own).isdisjoint(streams)]
        if sampler == "sobol":
            self._draw_sobol(sorted({*streams, *(stream for own, _ in joined for stream in own)}))
        for own, matrix in joined:
            strengths, axes = np.linalg.eigh(matrix)  # Cholesky would fail on a correlation of 1
            root = (axes * np.sqrt(np.where(strengths > 1e-12, strengths, 0))) @ axes.T
            scores = [special().ndtri(self.of(stream)) for stream in own]
            for stream, weights in zip(own, root, strict=True):
                mixed = sum(weight * score for weight, score in zip(weights, scores, strict=True))
                self._joint[stream] = np.clip(special().ndtr(mixed), _EDGE, 1 - _EDGE)

    def _draw_sobol(self, streams: list[Source]) -> None:
        from scipy.stats import qmc

        if len(streams) > MOST_SOBOL_STREAMS:
            raise ModelError(f"Sobol sampling serves up to {MOST_SOBOL_STREAMS:,} uncertain quantities; use lhs")
        table = np.empty((len(streams), self.samples))
        with warnings.catch_warnings(action="ignore"):  # any length of a scrambled sequence is unbiased
            for at, (start, end) in enumerate(pairwise(self.edges.tolist() if streams else ())):
                design = qmc.Sobol(len(streams), rng=np.random.default_rng([self.seed, at]))
                table[:, start:end] = design.random(end - start).T + 2.0**-31
        self._sobol = dict(zip(streams, table, strict=True))

    def of(self, stream: Source) -> np.ndarray:
        if stream in self._joint:
            return self._joint[stream]
        if self.sampler == "sobol":
            return self._sobol[stream]
        name = hashlib.blake2b("\0".join(stream).encode("utf-8", "surrogatepass"), digest_size=12).digest()
        generator = np.random.default_rng([self.seed, int.from_bytes(name)])
        u = generator.random(self.samples)
        if self.sampler == "lhs":
            for start, end in pairwise(self.edges.tolist()):
                u[start:end] += generator.permutation(end - start)
                u[start:end] /= end - start
        return np.clip(u, _EDGE, 1 - _EDGE, out=u)
