"""Simulated chases of single vehicles, and the example's chase study: buses and trucks behind one logger."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
import polars as pl

from roadplume.simulate import vendors
from roadplume.simulate.drive import BACKGROUND, NOISE, clock_times
from roadplume.simulate.exhaust import lognormal, moles_of_air, per_ppm_of_carbon, slow_response
from roadplume.simulate.part import Part, Truth
from roadplume.units import Array

CARBON_FRACTIONS = {"gasoline": 0.85, "diesel": 0.87, "cng": 0.7507}
FACTORS = {
    "bus": {"CO": 12.0, "NOx": 30.0, "BC": 0.9, "HCHO": 0.24, "CH3CHO": 0.06},
    "truck": {"CO": 9.0, "NOx": 38.0, "BC": 1.4, "HCHO": 0.26, "CH3CHO": 0.09},
    "colectivo": {"CO": 60.0, "NOx": 28.0, "BC": 0.3, "HCHO": 0.64, "CH3CHO": 0.15},
}
"""Each class's means, in g/kg."""
TRAFFIC = {"CO": 40.0, "NOx": 12.0, "BC": 0.4, "HCHO": 0.2, "CH3CHO": 0.05}
"""The means of the vehicles around them."""
_LOAD_POWERS = {"CO": 0.6, "NOx": 0.4, "BC": 1.0, "HCHO": -0.3, "CH3CHO": -0.3}
"""A factor goes as the engine's load to this power. Aldehydes come from a cool engine."""
_BACKGROUND = BACKGROUND | {"HCHO": 0.008, "CH3CHO": 0.004}
_GAP, _HEADWAY = 120, 15


@dataclass(frozen=True)
class Vehicle:
    group: str
    fuel: str = "diesel"
    seconds: int = 420
    """How long it is followed."""
    level: float = 1.0
    """Multiplies its class's factors."""


@dataclass(frozen=True)
class Chases:
    vehicles: Sequence[Vehicle]
    start: datetime = datetime(2024, 4, 17, 9)
    """On the station's clock."""
    seed: int = 1
    noise: Mapping[str, float] = field(default_factory=lambda: NOISE | {"HCHO": 3e-4, "CH3CHO": 1e-4})
    self_sampling: bool = False
    """Whether the van's own, far dirtier exhaust blows in from behind for 40 s of each chase."""
    spread: float = 0.8
    """The standard deviation of the logarithm of the vehicles' factors; CO's is half that."""
    load: float = 1.0
    """How strongly factors follow the engine's load. At 0 they are constant."""
    traffic: float = 6.0
    """The mean ppm of carbon in passing vehicles' plumes. Twice as much has piled up, and never clears."""
    unrest: float = 1.0
    """How much the regional air wanders within minutes, as a multiple of a city's."""
    celsius: float = 22.0
    kilopascals: float = 77.0


@dataclass(frozen=True)
class Chased:
    air: pl.DataFrame
    """time (on the station's clock) and each signal with its noise, in series units."""
    log: pl.DataFrame
    """id, start, end, group and fuel."""
    truth: pl.DataFrame
    """id, group, seconds, and each vehicle's factors in g/kg: all that it emitted over all that it burnt."""


def simulate(chases: Chases) -> Chased:
    rng = np.random.default_rng(chases.seed)
    total = _GAP + sum(vehicle.seconds + _GAP for vehicle in chases.vehicles)
    time, air = clock_times(chases.start, total), moles_of_air(chases.celsius, chases.kilopascals)
    columns = _surroundings(rng, total, chases, air)
    wind = rng.normal(0, 15, total)
    log, truth, first = [], [], _GAP
    for number, vehicle in enumerate(chases.vehicles, 1):
        last, label = first + vehicle.seconds, {"id": f"{vehicle.group}-{number}", "group": vehicle.group}
        means, fraction = FACTORS[vehicle.group], CARBON_FRACTIONS[vehicle.fuel]
        factors = {name: vehicle.level * x for name, x in _vehicle(rng, means, chases.spread).items()}
        # The load sets how fast fuel burns; the gap to the vehicle and the gusts set the dilution.
        load, nearness = _swings(rng, vehicle.seconds, 15, 0.5), _swings(rng, vehicle.seconds, 40, 0.4)
        carbon = lognormal(rng, 120, 0.3, 1) * load * nearness * _gusts(rng, vehicle.seconds)
        swings = {name: load ** (chases.load * power) for name, power in _LOAD_POWERS.items()}
        now = {name: x * swings[name] / np.average(swings[name], weights=load) for name, x in factors.items()}
        own = slice(first + 60, first + 100)
        for name, excess in per_ppm_of_carbon(now, fraction, air).items():
            columns[name][first:last] += excess * carbon
            columns[name][own] += chases.self_sampling * excess.mean() * (300 if name == "CO2" else 1500)
        wind[own] += 180 * chases.self_sampling
        log.append(label | {"start": time[first], "end": time[last], "fuel": vehicle.fuel})
        truth.append(label | {"seconds": vehicle.seconds, **factors})
        first = last + _GAP
    signals = pl.DataFrame({"time": time, **columns, "wind_direction": wind % 360})
    return Chased(
        signals, pl.DataFrame(log).select("id", "start", "end", "group", "fuel"), pl.DataFrame(truth)
    )


def _surroundings(rng: np.random.Generator, total: int, chases: Chases, air: float) -> dict[str, Array]:
    """Regional air, the instruments' noise, and the exhaust of other traffic."""
    second, columns = np.arange(total), {}
    piled = 2 * chases.traffic * slow_response(_swings(rng, total, 600, 0.4), 180)
    for name, excess in per_ppm_of_carbon(TRAFFIC, CARBON_FRACTIONS["gasoline"], air).items():
        drift = np.sin(2 * np.pi * (second / 14400 + rng.random()))
        drift += 0.2 * chases.unrest * _wander(rng, total, 120)
        columns[name] = _BACKGROUND[name] * (1 + (0.01 if name == "CO2" else 0.1) * drift) + excess * piled
        columns[name] += rng.normal(0, chases.noise.get(name, 0), total)
    gusts = _gusts(rng, total)
    for passing in np.flatnonzero(rng.random(total) < 1 / _HEADWAY):
        width, near = rng.uniform(1, 5), slice(passing, passing + 60)
        age = second[near] - passing
        shape = age * np.exp(-age / width) / width**2
        carbon = _HEADWAY * chases.traffic * lognormal(rng, 1, 0.8, 1) * shape * gusts[near]
        factors = _vehicle(rng, TRAFFIC, chases.spread)
        for name, excess in per_ppm_of_carbon(factors, CARBON_FRACTIONS["gasoline"], air).items():
            columns[name][near] += excess * carbon
    return columns


def _vehicle(rng: np.random.Generator, means: Mapping[str, float], spread: float) -> dict[str, float]:
    return {name: lognormal(rng, x, spread / (1 + (name == "CO")), 1)[0] for name, x in means.items()}


def _wander(rng: np.random.Generator, size: int, seconds: float) -> Array:
    """Noise of variance 1 that forgets in about this time."""
    steps = rng.normal(0, np.tanh(0.5 / seconds) ** -0.5, size)
    steps[0] = rng.normal()
    return slow_response(steps, seconds)


def _swings(rng: np.random.Generator, size: int, seconds: float, sigma: float) -> Array:
    """A lognormal multiplier with a mean of 1."""
    return np.exp(sigma * _wander(rng, size, seconds) - sigma**2 / 2)


def _gusts(rng: np.random.Generator, size: int) -> Array:
    """How much of a plume the inlet gets. For a fifth of the time the wind takes it past."""
    return _swings(rng, size, 2, 0.6) * (1 + _wander(rng, size, 6) / 0.85).clip(0, 1.4)


def log_file(log: pl.DataFrame) -> bytes:
    return log.write_csv(datetime_format="%Y-%m-%d %H:%M:%S").encode()


def part() -> Part:
    classes = [Vehicle("bus"), Vehicle("truck", seconds=360), Vehicle("colectivo", "cng", 480)]
    chased = simulate(Chases([*classes * 3, Vehicle("truck", seconds=150)], self_sampling=True))
    rack = {"co2 (ppm)": ("CO2", 1, 2), "co (ppm)": ("CO", 1, 3), "bc (ug/m3)": ("BC", 1, 2)}
    rack |= {f"{name.lower()} (ppb)": (name, 1000, 2) for name in ("NOx", "HCHO", "CH3CHO")}
    files = {
        "chaser/rack.csv": vendors.table(chased.air, rack | {"wind (deg)": ("wind_direction", 1, 0)}),
        "chaser/chases.csv": log_file(chased.log),
    }
    counted = chased.truth.filter(pl.col("seconds") >= 300)
    truths = [
        Truth(
            "buses",
            group,
            name,
            "g/kg",
            "recommended",
            float(counted.filter(group=group)[name].to_numpy().mean()),
        )
        for group in FACTORS
        for name in ("NOx", "BC")
    ]
    return Part(files, truths)
