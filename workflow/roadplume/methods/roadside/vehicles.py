"""The log of the vehicles that passed a roadside inlet."""

from datetime import tzinfo

import numpy as np
import polars as pl

from roadplume import units
from roadplume.errors import InputError
from roadplume.methods.roadside.settings import Roadside
from roadplume.readers import Log
from roadplume.readers.settings import TableOptions
from roadplume.signals.periods import times
from roadplume.study import logs
from roadplume.units import Array

_FASTEST = 300
"""km/h."""


def read(file: str, study: Roadside, tz: tzinfo, options: TableOptions) -> pl.DataFrame:
    """In order of time: logged (seconds since 1970), speed, and what any log gives."""
    log = logs.open_log(file, study, ["time", "entered" if study.distance else None], options)
    logged = times(log, "time", tz)
    if len(log) >= 10 and not (logged % 60).any() and len(np.unique(logged)) < 0.8 * len(log):
        cause = "every time is a whole minute, and many are shared. Has a spreadsheet cut off the seconds?"
        raise InputError(cause, log.path)
    speed = _transit(log, logged, study.distance, tz) if study.distance else _stated(log, study.speed_unit)
    if (wrong := (speed < 0) | (speed > _FASTEST)).any():
        row = int(wrong.argmax())
        raise log.error(row, f"a speed of {speed[row]:.4g} km/h is not between 0 and {_FASTEST}")
    table = logs.listing(log, study).with_columns(
        logged=logged + study.log_offset, speed=pl.Series(speed, nan_to_null=True)
    )
    return table.sort("logged", "observation")


def _stated(log: Log, unit: str | None) -> Array:
    if not log.has("speed"):
        return np.full(len(log), np.nan)
    unit = (
        log.agreed_unit("speed", unit, lambda own: units.conversion(own, "km/h")[0], "speed_unit") or "km/h"
    )
    if not units.convertible(unit, "km/h"):
        raise InputError(f"'{unit}' is no unit of speed; state one under `speed_unit`", log.path)
    return units.convert(log.numbers("speed", required=False).to_numpy(), unit, "km/h")


def _transit(log: Log, logged: Array, metres: float, tz: tzinfo) -> Array:
    """The mean speed since `entered` (Ban-Weiss et al. 2009, fig. 3)."""
    seconds = logged - times(log, "entered", tz, required=False)
    if (seconds <= 0).any():
        raise log.error(int((seconds <= 0).argmax()), "the time is not after `entered`")
    return 3.6 * metres / seconds
