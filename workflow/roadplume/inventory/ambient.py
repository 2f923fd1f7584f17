"""Ratios of species to CO in ambient air, for a second inventory (Jiang et al. 2005, table 3)."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from roadplume.inventory.evidence import Source
from roadplume.inventory.settings.stated import Measured
from roadplume.signals.grid import divide
from roadplume.signals.record import Record
from roadplume.statistics.intervals import student_t, sums_by
from roadplume.statistics.propagation import Deviates, Input, Model, offset
from roadplume.statistics.regression import fit
from roadplume.tables import Row
from roadplume.units import Array


@dataclass(frozen=True)
class Ratio:
    row: Row
    model: Model


def fitted(records: Iterable[Record], average: int) -> Iterator[Row]:
    """Each species' least-squares slope against CO by mass, over means of `average` seconds.

    A mean is over the seconds that have both, and needs half of them. The records follow one another.
    """
    ticks = []
    sums: dict[tuple[str, str], list[list[Array]]] = {}
    for record in records:
        tick = record.grid.seconds // average
        ticks.append(np.arange(tick[0], tick[-1] + 1))
        co = _per_mole(record, "CO")
        for name, species in record.species.items():
            if name != "CO" and species.kind != "optical":
                own = _per_mole(record, name)
                both = ~np.isnan(co + own)
                terms = [sums_by(tick - tick[0], np.where(both, values, 0)) for values in (1.0, co, own)]
                sums.setdefault((name, "1/g" if species.kind == "number" else "g/g"), []).append(terms)
    if not ticks:
        return
    place = np.concatenate(ticks) - ticks[0][0]
    # Neighbours across a gap are not neighbours in time, and one empty place says so.
    place = np.cumsum(np.minimum(np.diff(place, prepend=0), 2))
    for (name, unit), parts in sorted(sums.items()):
        count, x, y = (sums_by(place, values) for values in np.concatenate(parts, axis=1))
        count[count < average / 2] = 0
        if line := fit(divide(x, count), divide(y, count), serial=True):
            yield {
                **{"species": name, "ratio_unit": unit, "average_s": average, "ratio": line.slope},
                "ratio_error": student_t(line.points - 2) * line.slope_se,
                **{"r2": line.r2, "points": line.points},
            }


def _per_mole(record: Record, name: str) -> Array:
    """Grams or particles in a mole of air."""
    return record.per_mole_of_air(name, record.grid[name]) * (record.species[name].molar_mass or 1.0)


def ratios(stated: Mapping[str, Measured], fits: Iterable[Row], station: Source | None) -> list[Ratio]:
    """Stated ratios, and the station's fitted ones for its other species."""
    rows = {row["species"]: row | {"origin": "fitted"} for row in fits}
    for name, ratio in stated.items():
        rows[name] = {"species": name, "origin": "stated", "ratio": ratio.value, "ratio_unit": ratio.unit}
        rows[name]["ratio_error"] = ratio.error
    return [_ratio(rows[name], station if name not in stated else None) for name in sorted(rows)]


def _ratio(row: Row, station: Source | None) -> Ratio:
    def model(z: Deviates) -> Any:
        name, error = row["species"], row["ratio_error"]
        ratio = row["ratio"] + offset(z, Input("ambient_ratio", name), error, error)
        return ratio * station.response(name, z) / station.response("CO", z) if station else ratio

    return Ratio(row, model)
