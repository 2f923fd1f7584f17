"""Air with known answers for chases, analysed in memory: the shared trials' and a real tailpipe's."""

from datetime import UTC

import numpy as np
import polars as pl
from scipy.signal import lfilter

from roadplume.methods.chase.analysis import Analysis
from roadplume.methods.chase.events import SURROUNDINGS, Event
from roadplume.methods.chase.settings import Chase
from roadplume.signals.grid import Grid
from roadplume.signals.markers import baselines, markers
from roadplume.signals.record import Record
from roadplume.signals.settings import Baseline, SelfSampling
from roadplume.species import SPECIES
from roadplume.study.sums import Pollutant
from tests.outside import load_unkind

WARM = (170, 960)


def record_of(columns):
    length = len(columns["CO2"])
    grid = Grid(0, length, {"air_density": np.full(length, 40.0), **columns})
    record = Record(grid, {name: SPECIES[name] for name in columns if name in SPECIES}, UTC)
    record = record.with_columns(baselines(record, Baseline(), SelfSampling()).columns)
    return record.with_columns(markers(record, 42, SelfSampling()).columns)


def fits(columns, spans, traffic=False, **settings):
    """A row for each span and pollutant. Its `slope` is in the columns' own units."""
    record, rows = record_of(columns), []
    study = Chase(method="chase", station="van", fuel="diesel", **settings)
    for number, (start, end) in enumerate(spans):
        around = record.between(start - SURROUNDINGS, end + SURROUNDINGS)
        analysis = Analysis(around, Event(start, end, traffic), study, () if traffic else spans)
        for name in (name for name in record.species if name != "CO2"):
            own = analysis.observation(Pollutant(SPECIES[name], {name: 1.0}))
            rows.append(analysis.row | {"observation": number, "species": name} | own)
    return rows


def readings(day):
    """Of a day of unkind.py, one a second."""
    columns = {name: np.full(day.seconds, np.nan) for name in day.readings}
    for name, (stamps, values) in day.readings.items():
        columns[name][stamps] = values
    return columns


def unkind_chases(shared, scenario, seed, hours=4, **settings):
    """The fits of a scenario's chases, each with its `truth`."""
    module = load_unkind(shared)
    (day,) = module.SCENARIOS[scenario](None, seed, hours=hours).days
    rows = fits(readings(day), [entry[:2] for entry in day.log], **settings)
    return [
        row | {"truth": day.log[row["observation"]][3][row["species"]] * module.per_ppm(row["species"])}
        for row in rows
    ]


def tailpipe(shared, seed, by_speed, around, gusts=0.5):
    """The fits of a real car's warm seconds, diluted to 100 ppm of CO2. `truth` is what reached the inlet.

    `around` the event there is "clean" air, "nothing" recorded, or more of the car's "exhaust".
    """
    car, rng = pl.read_csv(shared / "field/tailpipe/pems1.csv", null_values="NA"), np.random.default_rng(seed)
    second = np.arange(len(car))
    swings = lfilter([0.6], [1, -0.8], rng.normal(size=len(car)))
    reaching = car["exh.flow.rate"].fill_null(0).to_numpy().clip(0) * np.exp(gusts * swings)
    if by_speed:
        reaching = reaching / (1 + car["velocity"].fill_null(0).to_numpy() / 15)
    analysers = {"CO2": ("co2", 3.3, 1e4), "CO": ("co", 3.2, 1e4), "NOx": ("nox", 1.6, 1)}
    added = {
        name: np.interp(second + late, second, car[f"conc.{key}"].to_numpy()) * ppm * reaching
        for name, (key, late, ppm) in analysers.items()
    }
    warm = (second >= WARM[0]) & (second < WARM[1])
    scale = (
        100
        / added["CO2"][warm].mean()
        * np.where(warm, 1, {"clean": 0, "nothing": np.nan, "exhaust": 1}[around])
    )
    air = {"CO2": (420, 0.7), "CO": (0.3, 0.01), "NOx": (0.02, 0.001)}
    columns = {name: rng.normal(*air[name], len(car)) + added[name] * scale for name in added}
    return [
        row | {"truth": added[row["species"]][warm].sum() / added["CO2"][warm].sum()}
        for row in fits(columns, [WARM])
    ]
