"""Simulated traffic that breaks the assumptions of the fleet method, as a real road does."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from roadplume.simulate.drive import BACKGROUND, Drive, Simulated, clock_times, route, telltales
from roadplume.simulate.exhaust import lognormal, moles_of_air, per_ppm_of_carbon, slow_response
from roadplume.units import Array, Mask

NOISE = {"CO2": 0.8, "CO": 0.08, "NOx": 0.003, "benzene": 2e-4, "BC": 1.5, "PM2.5": 1.0, "PN": 500.0}
_LONGEST = 400


@dataclass(frozen=True)
class Traffic:
    mean_gap: float = 8.0
    """Seconds between vehicles. Their plumes last longer, so the air seldom clears."""
    skew: float = 1.0
    """The standard deviation of the logarithm of the vehicles' factors; CO's and benzene's is half that."""
    tail: float = 8.0
    """The median seconds in which a plume falls to 1/e. One in twenty takes over four times as long."""
    gusts: float = 0.5
    """The standard deviation of the logarithm of the dilution, from second to second."""
    load: float = 0.4
    """A vehicle's factors go with its flow of fuel to this power, and CO's against it."""
    without_co2: Mapping[str, float] = field(default_factory=lambda: {"PM2.5": 120.0, "benzene": 0.01})
    """The median peaks of dust and vapours that are met every ten minutes or so, in series units."""
    own: float = 0.0
    """The share of the time in which the van meets its own exhaust."""


def simulate(drive: Drive, traffic: Traffic) -> Simulated:
    """`traffic` takes the place of the drive's `spread`, `mean_gap` and `self_sampling`."""
    rng, seconds = np.random.default_rng(drive.seed), drive.seconds
    carbon, emitted = _vehicles(rng, drive, traffic)
    own, generator = _own_exhaust(rng, drive, traffic.own)
    # The van's own engine is far dirtier, so that a result shows whether it got in.
    in_air = {
        name: x + own * drive.factors.get(name, 0) * (5 - 4 * (name == "CO")) for name, x in emitted.items()
    }
    air = moles_of_air(drive.celsius, drive.kilopascals)
    total = carbon + own + 1e-9
    excess = per_ppm_of_carbon({name: x / total for name, x in in_air.items()}, drive.carbon_fraction, air)
    columns = {}
    for name in ("CO2", *drive.factors):
        background = BACKGROUND.get(name, 0) * np.exp(
            (0.008 if name == "CO2" else 0.12) * _wander(rng, seconds, 2400)
        )
        other = _puffs(rng, seconds, traffic.without_co2.get(name, 0))
        noise = rng.normal(0, drive.noise.get(name, 0), seconds)
        columns[name] = background + excess[name] * total + other + noise
    columns |= telltales(rng, own > 0, generator)
    counts = own == 0
    weight = float(carbon[counts].sum())
    return Simulated(
        pl.DataFrame({"time": clock_times(drive.start, seconds), **columns, **route(rng, drive)}),
        {name: float(values[counts].sum()) / weight for name, values in emitted.items()},
        weight,
    )


def _wander(rng: np.random.Generator, seconds: int, memory: float) -> Array:
    """A smooth random signal of unit variance, which forgets itself in about `memory` seconds."""
    lead = round(5 * memory)
    white = np.concatenate([[0], rng.normal(0, 1, lead + seconds)])
    return slow_response(slow_response(white, memory / 2), memory / 2)[-seconds:] * (2 * memory) ** 0.5


def _vehicles(rng: np.random.Generator, drive: Drive, traffic: Traffic) -> tuple[Array, dict[str, Array]]:
    """The carbon that all vehicles add, in ppm, and its product with each factor."""
    seconds, age = drive.seconds, np.arange(_LONGEST)
    busy = np.exp(0.5 * _wander(rng, seconds, 400) - 0.125) * (np.arange(seconds) > drive.parked + 30)
    starts = np.flatnonzero(rng.random(seconds) < busy / traffic.mean_gap)
    carbon = np.zeros(seconds + _LONGEST)
    emitted = {name: np.zeros(len(carbon)) for name in drive.factors}
    for start in starts:
        fuel = np.exp(0.5 * _wander(rng, _LONGEST, 8)) * (age < 2 + rng.exponential(10))
        flow = fuel * np.exp(traffic.gusts * _wander(rng, _LONGEST, 2)) * rng.lognormal(np.log(40), 0.9)
        tail = traffic.tail * rng.lognormal(0, 0.85)
        carbon[start : start + _LONGEST] += _lingering(flow, tail)
        for name, mean in drive.factors.items():
            factor = lognormal(rng, mean, traffic.skew / (2 if name in ("CO", "benzene") else 1), 1)
            following = np.where(fuel > 0, fuel, 1) ** (-traffic.load if name == "CO" else traffic.load)
            emitted[name][start : start + _LONGEST] += _lingering(flow * factor * following, tail)
    if drive.voc_per_benzene:
        emitted["VOC"] = emitted["benzene"] * drive.voc_per_benzene
    return carbon[:seconds], {name: values[:seconds] for name, values in emitted.items()}


def _lingering(flow: Array, tail: float) -> Array:
    """Most of a plume passes at once, and the rest stays in the street."""
    flow = np.concatenate([[0], flow])
    return (0.6 * slow_response(flow, 1) + 0.4 * slow_response(flow, tail))[1:]


def _own_exhaust(rng: np.random.Generator, drive: Drive, share: float) -> tuple[Array, Mask]:
    """The van's own carbon in ppm, and where that is its generator's."""
    own, generator, length = np.zeros(drive.seconds), np.zeros(drive.seconds, bool), 30
    for start in np.flatnonzero(rng.random(drive.seconds - length) < share / length):
        if start > drive.parked:
            own[start : start + length] = rng.uniform(150, 450) * np.hanning(length + 2)[1:-1]
            generator[start : start + length] = rng.random() < 0.5
    return own, generator


def _puffs(rng: np.random.Generator, seconds: int, peak: float) -> Array:
    onsets = (rng.random(seconds) < 1 / 600) * rng.lognormal(0, 0.7, seconds) * peak
    return 10 * slow_response(np.concatenate([[0], onsets]), 10)[1:]
