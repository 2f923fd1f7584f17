"""Filter and canister samples: field blanks, and their place beside the instruments' means."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from roadplume import units
from roadplume.carbon import BELOW_LIMIT, OK
from roadplume.methods.tunnel.period import NO_AIR, SAMPLE, TOO_LITTLE_DATA, Level, Measured
from roadplume.signals.settings import Conditions
from roadplume.species import Species
from roadplume.statistics.uncertain import MISSING, Uncertain, mean
from roadplume.study.constituents import BACKUP, sampled

BLANK = "blank"
PER_FILTER = "ug"


@dataclass(frozen=True)
class Sample:
    """A row of a laboratory's results."""

    period: str | None
    """None for a blank that belongs to no one period."""
    position: str
    species: str
    value: Uncertain
    unit: str
    """The species' working unit, or `PER_FILTER`."""
    volume: float = math.nan
    """The cubic metres of air that were drawn."""
    below_limit: bool = False


def measured_twice(periods: Sequence[Measured], samples: Sequence[Sample]) -> list[str]:
    """The species with a sample from an end at which an instrument measures them too."""
    levels = {measured.period.id: measured.levels for measured in periods}
    taken = (s for s in samples if s.period and s.position != BLANK)
    return sorted({s.species for s in taken if s.species in levels[s.period or ""][s.position]})


def with_samples(
    periods: Sequence[Measured],
    samples: Sequence[Sample],
    species: Mapping[str, Species],
    reported_at: Conditions | None = None,
) -> list[Measured]:
    """The periods with their samples, less field blanks.

    The samples of a species that is measured twice are also a species of their own, and stand in for
    the instrument only where that has no mean.
    """
    twice = measured_twice(periods, samples)
    blanks: dict[str, list[Sample]] = defaultdict(list)
    filled = {
        m.period.id: replace(m, levels={end: dict(own) for end, own in m.levels.items()}) for m in periods
    }
    for sample in samples:
        if sample.position == BLANK and sample.value.known:
            blanks[sample.species].append(sample)
    for sample in (sample for sample in samples if sample.position != BLANK):
        measured, name = filled[sample.period or ""], sample.species
        # The back-up filter is of the same stock as the front one, so their blank must come off just once.
        own = blanks[name] or (blanks["OC"] if name == BACKUP else [])
        level = _level(sample, own, species[name], measured.air_density[sample.position], reported_at)
        levels = measured.levels[sample.position]
        if name in twice:
            levels[sampled(name)] = level
        if name not in levels:
            levels[name] = level
        elif levels[name].status != OK and level.status == OK:
            levels[name] = replace(level, flag=level.flag or "from_sample")
    return list(filled.values())


def _level(
    sample: Sample, blanks: Sequence[Sample], species: Species, air: float, reported_at: Conditions | None
) -> Level:
    if not sample.value.known:
        return Level(MISSING, species.unit, SAMPLE, TOO_LITTLE_DATA)
    to_ambient = (
        air / units.air_density(reported_at.temperature, reported_at.pressure) if reported_at else 1.0
    )
    unit = "ug/m3" if species.kind == "gas" and sample.unit != "ppm" and math.isnan(air) else species.unit

    def concentration(row: Sample) -> Uncertain:
        if row.unit == "ppm":
            return row.value if unit == "ppm" else MISSING
        value = (row.value / sample.volume if row.unit == PER_FILTER else row.value) * to_ambient
        return value / ((species.molar_mass or 1) * air) if unit == "ppm" else value

    value = concentration(sample)
    if blanks:
        chosen = _blanks_of(sample.period, blanks)
        value -= mean(
            [concentration(blank) for blank in chosen], (BLANK, chosen[0].species, chosen[0].period)
        )
    return Level(
        value, unit, SAMPLE, OK if value.known else NO_AIR, BELOW_LIMIT if sample.below_limit else None
    )


def _blanks_of(period: str | None, blanks: Sequence[Sample]) -> Sequence[Sample]:
    """The period's own blanks, or else all of the study's."""
    own = [blank for blank in blanks if blank.period == period]
    return own or [replace(blank, period=None) for blank in blanks]
