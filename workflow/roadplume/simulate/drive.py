"""A simulated drive behind one smooth plume at a time, which tests the arithmetic. traffic.py is unkind."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
import polars as pl

from roadplume.simulate.exhaust import lognormal, moles_of_air, per_ppm_of_carbon
from roadplume.units import Array, Mask

FACTORS = {"CO": 190.0, "NOx": 19.0, "benzene": 0.6, "BC": 0.8, "PM2.5": 1.6, "PN": 2e15}
BACKGROUND = {"CO2": 420.0, "CO": 1.0, "NOx": 0.04, "benzene": 0.001, "BC": 2.0, "PM2.5": 20.0, "PN": 12e3}
NOISE = {"CO2": 0.3, "CO": 0.03, "NOx": 0.002, "benzene": 3e-5, "BC": 0.06, "PM2.5": 0.12, "PN": 150.0}
"""Far quieter than most real instruments, so that an error in the analysis shows."""


@dataclass(frozen=True)
class Drive:
    start: datetime = datetime(2024, 4, 15, 9)
    """On the station's clock."""
    seconds: int = 7200
    seed: int = 1
    factors: Mapping[str, float] = field(default_factory=lambda: FACTORS)
    """The fleet's means, in g/kg or 1/kg."""
    spread: float = 0.5
    """The standard deviation of the logarithm of the vehicles' factors; CO's and benzene's is half that."""
    voc_per_benzene: float = 0.0
    """By mass. This VOC takes its share of the carbon, but no instrument sees it."""
    noise: Mapping[str, float] = field(default_factory=lambda: NOISE)
    mean_gap: float = 35.0
    """Seconds between plumes."""
    parked: int = 0
    """Seconds without traffic at the start."""
    self_sampling: float = 0.0
    """The share of plumes that are the van's own."""
    carbon_fraction: float = 0.85
    celsius: float = 22.0
    kilopascals: float = 77.0


@dataclass(frozen=True)
class Simulated:
    air: pl.DataFrame
    """time (on the station's clock) and each signal with its noise, in series units."""
    pooled: dict[str, float]
    """The true factors, weighted by the fuel in the other vehicles' plumes."""
    carbon: float
    """That weight, in ppm·s."""


def simulate(drive: Drive) -> Simulated:
    rng = np.random.default_rng(drive.seed)
    plume, carbon = _plumes(rng, drive)
    count = int(plume.max()) + 1
    own = (rng.random(count) < drive.self_sampling)[plume] & (carbon > 0)
    factors = {
        name: lognormal(rng, mean, drive.spread / (2 if name in ("CO", "benzene") else 1), count)
        for name, mean in drive.factors.items()
    }
    if drive.voc_per_benzene:
        factors["VOC"] = factors["benzene"] * drive.voc_per_benzene
    # The van's own engine is far dirtier, so that a result shows whether it got in.
    factors = {name: values[plume] * np.where(own & (name != "CO"), 5, 1) for name, values in factors.items()}
    excess = per_ppm_of_carbon(factors, drive.carbon_fraction, moles_of_air(drive.celsius, drive.kilopascals))
    second = np.arange(drive.seconds)
    columns = {}
    for name in ("CO2", *drive.factors):
        drift = 1 + (0.01 if name == "CO2" else 0.1) * np.sin(2 * np.pi * (second / 14400 + rng.random()))
        noise = rng.normal(0, drive.noise.get(name, 0), drive.seconds)
        columns[name] = BACKGROUND.get(name, 0) * drift + excess[name] * carbon + noise
    columns |= telltales(rng, own, own & (plume % 2 == 0))
    weight = np.where(own, 0, carbon)
    total = float(weight.sum())
    pooled = {name: float((values * weight).sum()) / total for name, values in factors.items() if total}
    return Simulated(
        pl.DataFrame({"time": clock_times(drive.start, drive.seconds), **columns, **route(rng, drive)}),
        pooled,
        total,
    )


def telltales(rng: np.random.Generator, own: Mask, generator: Mask) -> dict[str, Array]:
    """The van's generator gives itself away by methanol, and its tailpipe only by wind from behind."""
    return {
        "methanol": 0.015 + 0.2 * generator + rng.normal(0, 0.001, len(own)),
        "wind_direction": (rng.normal(0, 15, len(own)) + 180 * (own & ~generator)) % 360,
    }


def clock_times(start: datetime, seconds: int) -> pl.Series:
    return pl.Series("time", np.datetime64(start, "us") + np.arange(seconds) * np.timedelta64(1, "s"))


def _plumes(rng: np.random.Generator, drive: Drive) -> tuple[np.ndarray, Array]:
    """For each second, the vehicle followed, and the carbon that it adds in ppm."""
    plume, carbon = np.zeros(drive.seconds, int), np.zeros(drive.seconds)
    start, number = drive.parked + 60, 0
    while (length := int(rng.uniform(25, 70))) + start < drive.seconds - 60:
        phase = (np.arange(length) + 0.5) / length
        gusts = 1 + 0.3 * np.sin(2 * np.pi * (phase * rng.uniform(2, 5) + rng.random()))
        carbon[start : start + length] = rng.uniform(150, 450) * np.sin(np.pi * phase) ** 0.6 * gusts
        plume[start : start + length] = number
        start, number = start + length + 8 + int(rng.exponential(drive.mean_gap)), number + 1
    return plume, carbon


def route(rng: np.random.Generator, drive: Drive) -> dict[str, Array]:
    second = np.arange(drive.seconds)
    speed = np.where(second < drive.parked, 0, 32 + 26 * np.sin(2 * np.pi * (second / 900 + rng.random())))
    heading = 2 * np.pi * (rng.random() + second / drive.seconds) + 0.9 * np.sin(second / 230)
    degrees = speed / 3600 / 111.195
    latitude = 19.36 + np.cumsum(degrees * np.cos(heading))
    longitude = -99.07 + np.cumsum(degrees * np.sin(heading) / np.cos(np.radians(latitude)))
    return {"speed": speed, "latitude": latitude, "longitude": longitude}
