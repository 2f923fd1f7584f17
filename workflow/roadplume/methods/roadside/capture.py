"""How many of the passages gave a plume that counts (Ban-Weiss et al. 2009: 226 of 459)."""

import numpy as np
import polars as pl

from roadplume.carbon import ALL, OK

_SCHEMA = ["group", "status", "passages", "total", "share", "mean_speed_km_h", "sd_speed_km_h"]


def capture(passages: pl.DataFrame) -> pl.DataFrame:
    """Per group and status, the passages and their speeds. The `share` of `ok` is the capture rate."""
    rows = []
    for group in dict.fromkeys([ALL, *sorted(passages["group"].unique())]):
        own = passages if group == ALL else passages.filter(pl.col("group") == group)
        for status in dict.fromkeys([OK, *sorted(own["status"].unique())]):
            chosen = own.filter(pl.col("status") == status)
            speeds = chosen["speed"].drop_nulls().to_numpy()
            mean = speeds.mean() if len(speeds) else np.nan
            sd = speeds.std(ddof=1) if len(speeds) > 1 else np.nan
            rows.append((group, status, len(chosen), len(own), len(chosen) / (len(own) or np.nan), mean, sd))
    return pl.DataFrame(rows, _SCHEMA, orient="row")
