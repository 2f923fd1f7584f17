"""Concentrations that follow from others: corrected carbon, road dust, optics and unmeasured inlets."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from roadplume.errors import InputError
from roadplume.methods.tunnel.period import (
    ENDS,
    ESTIMATED,
    INLET,
    OUTLET,
    SAMPLE,
    TOO_LITTLE_DATA,
    Level,
    Levels,
    Measured,
    combined,
    first_fault,
)
from roadplume.methods.tunnel.settings import Bore, Filters, RoadDust
from roadplume.statistics.uncertain import Uncertain
from roadplume.study.constituents import BACKUP, BLACK_CARBON, DUST, sampled


def completed(periods: Sequence[Measured], bores: Mapping[str, Bore], filters: Filters) -> list[Measured]:
    """The periods with every correction made, and with a level for each species that their bore has."""
    seen = {name for measured in periods for levels in measured.levels.values() for name in levels}
    if filters.road_dust and "Si" not in seen:
        raise InputError("`filters.road_dust` is found from silicon, but no sample or signal is of Si")
    done = []
    for measured in periods:
        ends = {end: dict(measured.levels[end]) for end in ENDS}
        for levels in ends.values():
            if BACKUP in seen:
                subtract_backup(levels)
            if filters.road_dust:
                subtract_dust(levels, filters.road_dust, filters.mass)
            add_carbon(levels, filters.om_per_oc)
            add_optics(levels)
        estimate_inlet(ends[INLET], ends[OUTLET], bores[measured.period.bore].inlet_ratio)
        add_carbon(ends[INLET], filters.om_per_oc)
        add_optics(ends[INLET])
        done.append(replace(measured, levels=ends))
    return _filled(done)


def subtract_backup(levels: Levels) -> None:
    """OC − OC on the back-up filter, which holds only adsorbed vapour (Ban-Weiss et al. 2008, table 4)."""
    backup = levels.pop(BACKUP, Level(status="no_backup_filter"))
    for name in ("OC", sampled("OC")):
        if name in levels and levels[name].source == SAMPLE:
            levels[name] = combined([(1, levels[name]), (-1, replace(backup, flag=None))], SAMPLE)


def subtract_dust(levels: Levels, dust: RoadDust, mass: str) -> None:
    """Dust = Si / silicon's share of it. It comes off the mass, and by its share off each constituent."""
    silicon = levels.get("Si", Level(status="no_silicon"))
    for species, share in {**dust.profile, mass: 1.0}.items():
        for name in (name for name in (species, sampled(species)) if name in levels and species != "Si"):
            terms = [(1, levels[name]), (-share / dust.silicon, replace(silicon, flag=None))]
            levels[name] = combined(terms, levels[name].source)
    if "Si" in levels:
        levels[DUST] = combined([(1 / dust.silicon, silicon)])
        # All silicon is taken for dust. The zero that is left is no surer than the measurement.
        levels["Si"] = replace(silicon, value=silicon.value - Uncertain(silicon.value.value))


def add_carbon(levels: Levels, om_per_oc: float) -> None:
    """OM = 1.4 × OC, and TC = OC + black carbon, unless they are measured."""
    organic = levels.get(sampled("OC"), levels.get("OC"))
    black = next((levels[name] for name in BLACK_CARBON if name in levels), None)
    if organic:
        levels.setdefault("OM", combined([(om_per_oc, organic)]))
    if organic and black and black.source == organic.source:
        levels.setdefault("TC", combined([(1, organic), (1, black)]))


def add_optics(levels: Levels) -> None:
    """Extinction = absorption + scattering: any two give the third."""
    for name, first, sign, second in (
        ("absorption", "extinction", -1, "scattering"),
        ("scattering", "extinction", -1, "absorption"),
        ("extinction", "absorption", 1, "scattering"),
    ):
        if name not in levels and first in levels and second in levels:
            levels[name] = combined([(1, levels[first]), (sign, levels[second])])


def estimate_inlet(inlet: Levels, outlet: Levels, ratios: Mapping[str, float | str]) -> None:
    """Inlet = outlet × an entrance-to-exit ratio from other data (Ban-Weiss et al. 2008, section 2.5)."""
    for name, ratio in ratios.items():
        if name in inlet or name not in outlet:
            continue
        status = outlet[name].status
        if isinstance(ratio, str):
            low, high = (end.get(ratio, Level()) for end in (inlet, outlet))
            value = outlet[name].value * (low.value / high.value)
        else:
            value = outlet[name].value * ratio
        inlet[name] = Level(
            value,
            outlet[name].unit,
            ESTIMATED,
            status if value.known else first_fault(status, "no_inlet"),
            "inlet_estimated",
        )


def _filled(periods: Sequence[Measured]) -> list[Measured]:
    """What a period lacks is too_little_data; what its bore never has is no_inlet or no_outlet."""
    seen: dict[tuple[str, str], set[str]] = defaultdict(set)
    for measured in periods:
        for end in ENDS:
            seen[measured.period.bore, end] |= measured.levels[end].keys()
    for measured in periods:
        bore = measured.period.bore
        for end in ENDS:
            for name in sorted(seen[bore, INLET] | seen[bore, OUTLET]):
                status = TOO_LITTLE_DATA if name in seen[bore, end] else f"no_{end}"
                measured.levels[end].setdefault(name, Level(status=status))
    return list(periods)
