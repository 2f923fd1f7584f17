"""How many of the passages gave a plume that counts (Ban-Weiss et al. 2009: 226 of 459)."""

import polars as pl

from roadplume import tables
from roadplume.carbon import ALL, OK
from roadplume.statistics.intervals import moments


def capture(passages: pl.DataFrame) -> pl.DataFrame:
    """Per group and status, the passages and their speeds. The `share` of `ok` is the capture rate."""
    rows = []
    for group in dict.fromkeys([ALL, *sorted(passages["group"].unique())]):
        own = passages if group == ALL else passages.filter(pl.col("group") == group)
        for status in dict.fromkeys([OK, *sorted(own["status"].unique())]):
            chosen = own.filter(pl.col("status") == status)
            speeds = moments(chosen["speed"].to_numpy())
            row = {"group": group, "status": status, "passages": len(chosen), "total": len(own)}
            row |= {f"{key}_speed_km_h": speeds.get(key) for key in ("mean", "sd")}
            rows.append(row | {"share": len(chosen) / len(own) if len(own) else None})
    return tables.from_rows(rows, "capture")
