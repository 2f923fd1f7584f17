"""Simulated signals written as each vendor's software would write them.

Each function takes a frame with `time` on the instrument's clock and signals in series units.
"""

from collections.abc import Callable, Mapping
from datetime import datetime, timedelta

import numpy as np
import polars as pl

from roadplume.simulate.exhaust import slow_response
from roadplume.units import Array

_NOT_IN_THE_AIR = ("wind_direction", "speed", "latitude", "longitude")


def late(
    air: pl.DataFrame, seconds: float | Callable[[Array], Array], response_time: float = 0
) -> pl.DataFrame:
    """As an instrument with this lag and this e-folding time records air that has a row each second.

    The lag may be a function of the seconds since the first row. Stamps stay on whole seconds, so what the
    instrument shows at each is interpolated.
    """
    signals = [name for name, kind in air.schema.items() if kind.is_float()]
    if response_time:
        slow = (name for name in signals if name not in _NOT_IN_THE_AIR)
        air = air.with_columns(_slowed(air[name], response_time) for name in slow)
    if not callable(seconds) and seconds == round(seconds):
        return air.with_columns(pl.col("time") + timedelta(seconds=seconds))
    elapsed = (air["time"] - _first(air)).dt.total_seconds().to_numpy().astype(float)
    lag = seconds(elapsed) if callable(seconds) else np.full(len(air), seconds)
    whole = round(lag[0])
    shown = elapsed + whole - lag
    nearest = np.round(np.interp(shown, elapsed, np.arange(len(air)))).astype(int)
    between = (
        pl.Series(name, np.interp(shown, elapsed, air[name].to_numpy()), nan_to_null=True)
        for name in signals
        if name != "wind_direction"
    )
    moved = air[nearest].with_columns(*between, time=air["time"] + timedelta(seconds=whole))
    return moved.filter(np.abs(elapsed[nearest] - shown) <= 0.5)


def _slowed(signal: pl.Series, response_time: float) -> pl.Series:
    """Slowed, with its gaps left as they are."""
    values = signal.to_numpy().copy()
    if (present := ~np.isnan(values)).any():
        values[present] = slow_response(values[present], response_time)
    return pl.Series(signal.name, values, nan_to_null=True)


def _rows(air: pl.DataFrame, *columns: pl.Expr, separator: str = ",") -> str:
    named = (column.alias(str(position)) for position, column in enumerate(columns))
    return air.select(named).write_csv(include_header=False, separator=separator, quote_style="never")


def _time(pattern: str) -> pl.Expr:
    return pl.col("time").dt.strftime(pattern)


def _first(air: pl.DataFrame) -> datetime:
    first: datetime = air["time"][0]
    return first


def table(air: pl.DataFrame, columns: Mapping[str, tuple[str, float, int]]) -> bytes:
    """A logger's plain CSV. Each column is header: (signal, multiplier, decimals)."""
    cells = ((pl.col(signal) * scale).round(decimals) for signal, scale, decimals in columns.values())
    return f"{','.join(['time', *columns])}\n{_rows(air, _time('%Y-%m-%d %H:%M:%S'), *cells)}".encode()


def li850(air: pl.DataFrame) -> bytes:
    names = ["System_Date_(Y-M-D)", "System_Time_(h:m:s)", "CO₂_(µmol_mol⁻¹)", "Cell_Temperature_(°C)"]
    header = f'"{_first(air):%Y-%m-%d at %H:%M}"\n' + "\t".join(names) + "\n"
    cells = _time("%Y-%m-%d"), _time("%H:%M:%S"), pl.col("CO2").round(3), pl.lit(51.4)
    return (header + _rows(air, *cells, separator="\t")).replace("\n", "\r\n").encode()


def ae51(air: pl.DataFrame, final_attenuation: float = 70) -> bytes:
    """The filter darkens with the BC that it has collected, and then shows less than is there."""
    collected = air["BC"].fill_null(0).to_numpy().clip(0).cumsum()
    attenuation = np.round(collected / collected[-1] * final_attenuation, 3)
    shown = pl.col("BC") * pl.Series(0.88 * np.exp(-attenuation / 100) + 0.12)
    header = (
        "AethLabs\nDevice ID = AE51-SIMULATED\nFlow = 100 ml/min\nTimebase = 1 s\n"
        "Original date format = yyyy/MM/dd\nBC units = ng/m^3\n\n"
        "Date,Time,Ref,Sen,ATN,Flow,PCB temp,Status,Battery,BC\n\n"
    )
    sensor = pl.lit(pl.Series(900_000 * np.exp(-attenuation / 100))).round().cast(int)
    light = pl.lit(900_000), sensor, pl.lit(pl.Series(attenuation))
    state = pl.lit(100), pl.lit(28), pl.lit(0), pl.lit(95)
    cells = _time("%Y/%m/%d"), _time("%H:%M:%S"), *light, *state, (shown * 1000).round().cast(int)
    return (header + _rows(air, *cells)).encode()


def trakpro(air: pl.DataFrame, calibration: float = 1.0) -> bytes:
    """A DustTrak, whose reading times `calibration` is the true mass."""
    header = (
        "TrakPro Version 4.70 ASCII Data File\n\nModel:,DustTrak II\nModel Number:,8530\n"
        f"Serial Number:,SIMULATED\nStart Date:,{_first(air):%m/%d/%Y}\nStart Time:,{_first(air):%H:%M:%S}\n"
        "Log Interval (mm:ss):,00:01\n\nDate,Time,AEROSOL\nMM/dd/yyyy,hh:mm:ss,mg/m^3\n"
    )
    reading = (pl.col("PM2.5") / calibration / 1000).round(4)
    return (header + _rows(air, _time("%m/%d/%Y"), _time("%H:%M:%S"), reading)).encode()


def cpc3007(air: pl.DataFrame, dilution: float = 1.0) -> bytes:
    """The date is in the header alone."""
    began = _first(air) - timedelta(seconds=1)
    header = (
        f"Sample File,C:\\simulated.C07\nModel,3007\n\nSample #,1,,\nStart Date,{began:%m/%d/%y},,\n"
        f"Start Time,{began:%H:%M:%S},,\nAveraging Interval (secs),1,,\nInstrument ID,SIMULATED,,\n\n"
        "Time,Concentration (#/cm³),\n"
    )
    rows = _rows(air, _time("%H:%M:%S"), (pl.col("PN") / dilution).round().cast(int), pl.lit(None))
    return (header + rows + "\nComment for Sample 1:,\n").encode("latin-1")
