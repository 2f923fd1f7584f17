"""Source profiles: each constituent's share of the particles' mass, and the files of receptor models."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from statistics import stdev

from roadplume.carbon import ALL, OK
from roadplume.methods.tunnel.balance import Emissions, excess
from roadplume.methods.tunnel.period import DERIVED, ENDS, ESTIMATED, OUTLET, Measured, Period
from roadplume.species import Species
from roadplume.statistics.uncertain import Uncertain, total
from roadplume.study.constituents import sampled
from roadplume.tables import Row

EXCESS = "excess"
CMB_MISSING, PMF_MISSING = -99.0, -999.0
_SIZES = {"PM1": "PM1", "PM2.5": "FINE", "PM10": "TOTAL"}


def constituents(measured: Sequence[Measured], species: Mapping[str, Species], mass: str) -> list[str]:
    """The species that are measured as part of the mass: none that is derived, and none twice."""
    levels = (item for own in measured for item in own.levels[OUTLET].items())
    found = {
        name for name, level in levels if level.source not in (DERIVED, None) and species[name].kind == "mass"
    }
    wholes = {name for whole in (mass, *_SIZES) for name in (whole, sampled(whole))}
    return sorted(name for name in found - wholes if sampled(name) not in found)


def profiles(
    measured: Sequence[Measured],
    groups: Sequence[Emissions],
    species: Mapping[str, Species],
    mass: str,
    exclude_crossed: bool = False,
) -> list[Row]:
    """By group, traffic level and position: Σ constituent / Σ mass over the periods that count and have both.

    `groups` starts with the bores' emissions, in the order of `measured`.
    """
    names = constituents(measured, species, mass)
    mass = _weighed(measured, mass)
    pairs: dict[tuple[str, str, str, str], list[tuple[Uncertain, Uncertain]]] = defaultdict(list)
    for period, group, position, values in _compositions(measured, groups, species, exclude_crossed):
        for traffic in dict.fromkeys([ALL, period.traffic or ALL]):
            for name in (name for name in names if name in values and mass in values):
                pairs[group, traffic, position, name].append((values[name], values[mass]))
    rows: list[Row] = []
    numbers: dict[tuple[str, str, str], str] = {}
    for (group, traffic, position, name), own in sorted(pairs.items()):
        share = total([part for part, _ in own]) / total([whole for _, whole in own]) * 100
        each = [100 * part.value / whole.value for part, whole in own if whole.value > 0]
        rows.append(
            {
                "profile": numbers.setdefault((group, traffic, position), f"P{len(numbers) + 1:03}"),
                **{"group": group, "traffic": traffic, "position": position, "species": name, "n": len(own)},
                "percent": share.value,
                "percent_se": share.error,
                "percent_sd": stdev(each) if len(each) > 1 else math.nan,
                "status": OK if share.known else "no_excess_mass",
            }
        )
    return rows


def _weighed(measured: Sequence[Measured], mass: str) -> str:
    """The filter's own mass, where an instrument gives one too."""
    return sampled(mass) if any(sampled(mass) in own.levels[OUTLET] for own in measured) else mass


def _compositions(
    measured: Sequence[Measured],
    groups: Sequence[Emissions],
    species: Mapping[str, Species],
    exclude_crossed: bool,
) -> Iterator[tuple[Period, str, str, dict[str, Uncertain]]]:
    for own, emissions in zip(measured, groups, strict=False):
        if emissions.status == OK:
            added = {name: excess(own, name, species[name], exclude_crossed) for name in own.levels[OUTLET]}
            for position, levels in {**own.levels, EXCESS: added}.items():
                values = {n: x.value for n, x in levels.items() if x.status == OK and x.source != ESTIMATED}
                yield own.period, emissions.group, position, values
    for emissions in groups[len(measured) :]:
        values = {name: amount.value for name, amount in emissions.per_co2.items() if amount.status == OK}
        yield emissions.period, emissions.group, EXCESS, values


def for_cmb(rows: Sequence[Row], mass: str) -> list[Row]:
    """A row for each profile, with each species' mass fraction and then its uncertainty.

    The uncertainty is the larger of the propagated one and the spread between periods. A negative
    fraction becomes zero, as a source cannot take mass away.
    """
    names = sorted({row["species"] for row in rows})
    blank = {column: CMB_MISSING for name in names for column in (name, f"{name}_U")}
    wide: dict[str, Row] = {}
    for row in (row for row in rows if row["status"] == OK):
        own = wide.setdefault(row["profile"], {"PNO": row["profile"], "SID": row["profile"], **blank})
        errors = [row[key] / 100 for key in ("percent_se", "percent_sd") if math.isfinite(row[key])]
        own |= {"SIZE": _SIZES.get(mass, "TOTAL"), row["species"]: max(row["percent"], 0.0) / 100}
        own[f"{row['species']}_U"] = max(errors, default=CMB_MISSING)
    return list(wide.values())


def for_pmf(
    measured: Sequence[Measured], species: Mapping[str, Species], mass: str
) -> tuple[list[Row], list[Row]]:
    """Concentrations, and their uncertainties, with a row for each period and end that has a mass."""
    names = [_weighed(measured, mass), *constituents(measured, species, mass)]
    values, errors = [], []
    for own in measured:
        for end in ENDS:
            usable = {
                n: x.value for n, x in own.levels[end].items() if x.status == OK and x.source != ESTIMATED
            }
            if names[0] in usable:
                label: Row = {"sample": f"{own.period.id} {end}", **dict.fromkeys(names, PMF_MISSING)}
                values.append(label | {name: usable[name].value for name in names if name in usable})
                errors.append(
                    label | {n: usable[n].error for n in names if n in usable and usable[n].error > 0}
                )
    return values, errors
