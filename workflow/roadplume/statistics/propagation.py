"""A model of named, independent inputs: its errors as an `Uncertain`, and its interval by Monte Carlo."""

import math
import zlib
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from roadplume.statistics.distribution import normal_scores
from roadplume.statistics.intervals import TAILS, Z
from roadplume.statistics.settings import MonteCarlo
from roadplume.statistics.uncertain import Uncertain
from roadplume.units import Array

_STEP = 1e-4


class Input(NamedTuple):
    """Wherever one name occurs, it is one error: it adds up in a sum, and cancels in a ratio."""

    kind: str
    name: str


Deviates = Callable[[Input], Any]
"""How many standard deviations each input is off: a number, or an array of draws."""
Model = Callable[[Deviates], Any]


def relative(z: Deviates, source: Input, uncertainty: float) -> Any:
    """A lognormal multiplier with a median of 1 and this coefficient of variation."""
    return np.exp(math.sqrt(math.log1p(uncertainty**2)) * z(source)) if uncertainty else 1.0


def offset(z: Deviates, source: Input, below: float, above: float) -> Any:
    """An error whose 95 % interval runs from −below to +above: half a normal distribution on each side."""
    return np.where(z(source) < 0, below, above) * z(source) / Z if below or above else 0.0


def _alone(model: Model, source: Input, deviate: float) -> float:
    return float(model(lambda other: deviate if other == source else 0.0))


def linearise(model: Model) -> Uncertain:
    asked: dict[Input, float] = {}
    value = float(model(lambda source: asked.setdefault(source, 0.0)))
    slopes = {s: (_alone(model, s, _STEP) - _alone(model, s, -_STEP)) / (2 * _STEP) for s in asked}
    # What cancels leaves only rounding.
    return Uncertain(value, {s: slope for s, slope in slopes.items() if abs(slope) > 1e-10 * abs(value)})


def simulate(model: Model, linear: Uncertain, settings: MonteCarlo) -> tuple[float, float, float]:
    """The 95 % interval's ends, and the standard deviation, from a Latin hypercube of the inputs."""
    draws = model(lambda source: _deviates(source, settings.draws, settings.seed))
    if len(linear.errors) == 1:
        (only,) = linear.errors
        low, high = sorted(_alone(model, only, end) for end in (-Z, Z))
    else:
        low, high = np.quantile(draws, TAILS) if linear.errors else (linear.value, linear.value)
    return float(low), float(high), float(np.std(draws))


@lru_cache(maxsize=32)
def _deviates(source: Input, draws: int, seed: int) -> Array:
    """Seeded by the input's name, so that one more species or part leaves the others' draws as they were."""
    rng = np.random.default_rng([seed, zlib.crc32("\n".join(source).encode())])
    return rng.permutation(normal_scores((np.arange(draws) + 0.5) / draws))
