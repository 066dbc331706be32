"""Seeded models with wide, shared estimates, and their exact means by quadrature over every state."""

import math
import random
from dataclasses import replace

import numpy as np
from scipy import stats

from build import gate, model
from oracle import Oracle
from riskworth._model import Parameter

SCORES = np.linspace(-12, 16, 28_001)
DENSITY = stats.norm.pdf(SCORES) * (SCORES[1] - SCORES[0])


def wide_model(seed, size=11):
    """Trains of `or` gates under `and` gates. Gives the model, and each event's parameter with its quantiles."""
    rng, parameters, curves = random.Random(seed), [], {}
    for index in range(rng.randint(2, 6)):
        mean, factor = 10 ** rng.uniform(-6, -2), rng.choice([3, 10, 10, 30, 100])
        sigma = math.log(factor) / stats.norm.ppf(0.95)
        parameters.append(Parameter(name=f"x{index}", value=mean, distribution="lognormal", error_factor=float(factor)))
        curves[f"x{index}"] = np.minimum(mean * np.exp(sigma * SCORES - sigma**2 / 2), 1)
    values = {f"E{index}": rng.choice(parameters).name for index in range(size)}
    names, gates = list(values), []
    for index in range(4):
        gates.append(gate(f"T{index}", "or", ", ".join(rng.sample(names, rng.randint(1, 3)))))
    for index in range(rng.randint(1, 4)):
        inputs = rng.sample([*names, "T0", "T1", "T2", "T3"] + ["T0", "T1", "T2", "T3"] * 2, rng.randint(2, 5))
        inputs = list(dict.fromkeys(inputs))
        is_vote = len(inputs) > 2 and rng.random() < 0.3
        gates.append(gate(f"G{index}", "atleast" if is_vote else "and", ", ".join(inputs), 2 if is_vote else None))
    top = gate("TOP", "or", ", ".join(each.name for each in gates[4:]))
    return model(values, *gates, top, parameters=parameters), {name: (x, curves[x]) for name, x in values.items()}


def exact_means(data, feeds):
    """E[R], and E[R⁺] of each event. Given its parameter, a state's chance depends only on how many events fail."""
    oracle = Oracle(replace(data, events=tuple(replace(event, value=0.5) for event in data.events)))
    fails = np.array([bool(hits) for _, hits in oracle.states])
    bits = np.array([[bool(failed(name)) for name in oracle.names] for failed, _ in oracle.states])

    def mean(held=None):
        chance = 1.0 * fails * (bits[:, oracle.names.index(held)] if held else 1)
        for parameter, curve in dict(feeds.values()).items():
            members = [index for index, name in enumerate(oracle.names) if feeds[name][0] == parameter and name != held]
            by_count = [(curve**k * (1 - curve) ** (len(members) - k)) @ DENSITY for k in range(len(members) + 1)]
            chance = chance * np.array(by_count)[bits[:, members].sum(axis=1)]
        return chance.sum()

    return mean(), {name: mean(name) for name in oracle.names}
