"""Excesses and their ratios to CO2 and CO by time of day (Ban-Weiss et al. 2008, fig. 4)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from roadplume import clock
from roadplume.methods.tunnel.instruments import excess
from roadplume.methods.tunnel.period import OUTLET
from roadplume.signals.record import Record

REFERENCES = ("CO2", "CO")
_DAY = 86400


def by_time_of_day(
    stretches: Iterable[Mapping[str, Record]], step: int = 300, min_coverage: float = 0.75
) -> list[dict[str, Any]]:
    """One bore's outlet minus inlet in steps of local time, each day weighing the same.

    A stretch holds both ends' records. A ratio is that of the two means over the days that have both.
    """
    # By step, species and day: the sum of the excess, and the seconds in it.
    sums: dict[tuple[int, str], dict[int, list[float]]] = defaultdict(lambda: defaultdict(lambda: [0.0, 0.0]))
    units = {}
    for records in stretches:
        outlet = records[OUTLET]
        local = _local_seconds(outlet)
        slots, which = np.unique(local - local % _DAY % step, return_inverse=True)
        for name, species in outlet.species.items():
            if (values := excess(records, name)) is None:
                continue
            units[name] = species.unit
            totals, seconds = (
                np.bincount(which, np.nan_to_num(values)),
                np.bincount(which, np.isfinite(values)),
            )
            for slot, amount, count in zip(slots.tolist(), totals.tolist(), seconds.tolist(), strict=True):
                own = sums[slot % _DAY, name][slot // _DAY]
                own[:] = own[0] + amount, own[1] + count
    means = {
        key: {day: amount / count for day, (amount, count) in days.items() if count >= min_coverage * step}
        for key, days in sorted(sums.items())
    }
    rows = []
    for (slot, name), days in means.items():
        if not days:
            continue
        row = {
            "time_of_day": f"{slot // 3600:02}:{slot % 3600 // 60:02}",
            "species": name,
            "unit": units[name],
        }
        values = np.array(list(days.values()))
        numbers = {
            "days": len(days),
            "excess": values.mean(),
            "sd": values.std(ddof=1) if len(days) > 1 else None,
        }
        for reference in REFERENCES:
            other = means.get((slot, reference), {})
            below = sum(other[day] for day in days if day in other)
            above = sum(days[day] for day in days if day in other)
            numbers[f"per_ppm_{reference}"] = above / below if below > 0 else None
        rows.append(row | numbers)
    return rows


def _local_seconds(record: Record) -> clock.Integers:
    utc = record.grid.seconds
    # A zone's offset changes only on a quarter of an hour.
    quarters, which = np.unique(utc // 900 * 900, return_inverse=True)
    local = np.array([clock.label(int(quarter), record.timezone) for quarter in quarters], "datetime64[s]")
    return utc + (local.astype(np.int64) - quarters)[which]
