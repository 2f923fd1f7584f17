"""Which of a study's factors go with each fuel of an inventory, and when they are an arbitrary mix."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from roadplume import tables
from roadplume.carbon import ALL, DIESEL, LIGHT_DUTY, OK
from roadplume.errors import InputError
from roadplume.inventory.evidence import Evidence
from roadplume.inventory.settings.inventory import Part
from roadplume.statistics import samples
from roadplume.statistics.blocks import Blocks
from roadplume.statistics.summary import summarise, with_carbon_shares
from roadplume.study.fuels import fuel_name

_UNNAMED = "unnamed fuel"


@dataclass(frozen=True)
class Share:
    """All of a part, or those of its sales that take the same factors."""

    evidence: Evidence
    group: str
    """Of that evidence."""
    sales: tuple[int, ...] = ()
    """Their places among the part's."""
    fuel: str | None = None
    """Their names, where each fuel is looked up."""
    of_group: str | None = None
    """The study's group, where `group` is one fuel's observations in it."""
    caution: str | None = None
    """Why these factors may not be those of the activity."""
    burnt: Sequence[str] = ()
    """The fuels of its observations, if they are known."""


def shares(part: Part, evidence: Evidence, factors: pl.LazyFrame | None) -> list[Share]:
    """`factors` are the study's, if its observations name their fuels."""
    by_fuel = _fuel_groups(evidence)
    whole = part.group.strip().casefold() == ALL
    sold = [fuel_name(sale.fuel.name or _UNNAMED) for sale in part.sales]
    counts: dict[str, int] = {}
    group = ALL if whole and sold and set(sold) <= by_fuel.keys() else evidence.named(part.group)
    if factors is not None:
        factors = factors.filter(pl.col("in_all").fill_null(True) if whole else pl.col("group") == group)
        factors = factors.with_columns(pl.col("fuel").fill_null(_UNNAMED))
        counting = factors.filter(status=OK).select("observation", "fuel").unique().collect()
        counts = dict(sorted(counting["fuel"].value_counts().rows()))
    mixed = _mixed(evidence, group, counts)
    burnt = list(counts) or [fuel for fuel, own in by_fuel.items() if own == group]
    if not (sold and (by_fuel or counts)):
        return [Share(evidence, group, tuple(range(len(sold))), caution=mixed, burnt=burnt)]
    split = _by_fuel(evidence, group, factors) if factors is not None and len(counts) > 1 else None
    found = []
    for fuel in dict.fromkeys(sold):
        places = tuple(place for place, name in enumerate(sold) if name == fuel)
        if whole and fuel in by_fuel:
            found.append(Share(evidence, evidence.named(by_fuel[fuel]), places, fuel))
        elif split and fuel in counts:
            found.append(Share(split, f"{group}, {fuel}", places, fuel, of_group=group, burnt=[fuel]))
        else:
            which = f", which is of {' and '.join(burnt)}" if burnt else ""
            borrowed = (
                f"{_named(evidence, group)} has no factor of {fuel} alone, so that takes the group's{which}"
            )
            caution = None if burnt == [fuel] else borrowed
            found.append(Share(evidence, group, places, fuel, caution=caution, burnt=burnt))
    return found


def _fuel_groups(evidence: Evidence) -> dict[str, str]:
    """Stated factors have them under the names that a study would give them."""
    if evidence.source.one_fuel and {LIGHT_DUTY, DIESEL} <= evidence.groups.keys():
        return {"gasoline": LIGHT_DUTY, DIESEL: DIESEL}
    return dict(evidence.source.fuel_groups)


def _named(evidence: Evidence, group: str) -> str:
    return f"the group '{group}' of {evidence.source.name}"


def _mixed(evidence: Evidence, group: str, counts: dict[str, int]) -> str | None:
    mix, pure = evidence.source.mix, evidence.source.fuel_groups.values()
    if len(counts) > 1:
        pooled = " and ".join(f"{fuel} ({count})" for fuel, count in counts.items())
    elif mix and (group == ALL or (mix.in_groups and group not in pure)):
        pooled = mix.of
    else:
        return None
    return f"{_named(evidence, group)} mixes {pooled} by their numbers of observations, not by their activity"


def _by_fuel(evidence: Evidence, group: str, factors: pl.LazyFrame) -> Evidence:
    """A summary of each fuel's observations, made as the study's own is."""
    source = evidence.source
    assert source.fuel
    assert source.resampling
    rows = factors.filter(pl.col("unit").str.ends_with("/kg")).with_columns(
        group=f"{group}, " + pl.col("fuel")
    )
    columns = [name for name in samples.COLUMNS if name in rows.collect_schema()]
    held = samples.Factors([rows.select(columns).collect().to_arrow()])
    blocks = Blocks(held.observations, source.resampling, False)
    summary = [summarise(sample, blocks) for sample in held.samples() if sample.group != ALL]
    if not summary:
        raise InputError(f"the study {source.name} has no factor per kilogram, which `sales` needs")
    summary = with_carbon_shares(summary, source.species, source.fuel.carbon_fraction)
    return Evidence(source, tables.from_rows(summary, "summary").to_dicts())
