"""Periods, concentrations and emissions as tables."""

import math
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

from roadplume import clock
from roadplume.carbon import OK, PER_CO2, PER_DISTANCE
from roadplume.methods.tunnel.apportion import SHARED, diesel_share
from roadplume.methods.tunnel.balance import Emissions, air_volume, excess
from roadplume.methods.tunnel.period import ENDS, OUTLET, Measured, Period, first_fault
from roadplume.methods.tunnel.settings import Tunnel
from roadplume.species import Species
from roadplume.statistics.uncertain import Uncertain
from roadplume.study.fuels import fuel_columns
from roadplume.tables import Row


def _when(period: Period) -> Row:
    return {
        "observation": period.id,
        "start": datetime.fromtimestamp(period.start, UTC),
        "end": datetime.fromtimestamp(period.end, UTC),
        "day": clock.local_day(period.start, period.timezone),
        **period.carried,
    }


def observations(groups: Sequence[Emissions]) -> list[Row]:
    """Rows for the carbon balance. The group `all` is the bores alone, which hold each vehicle once."""
    moles = [e.per_km["CO2"].value.value * e.vehicle_km if "CO2" in e.per_km else math.nan for e in groups]
    counting = (x for e, x in zip(groups, moles, strict=True) if e.per_co2 and e.per_co2["CO2"].status == OK)
    # Weights must be of one kind, so one period without a mass balance puts all on CO2's excess and time.
    weights = moles if all(map(math.isfinite, counting)) else [e.co2_dose for e in groups]
    rows = []
    for emissions, co2 in zip(groups, weights, strict=True):
        period = emissions.period
        common = _when(period) | fuel_columns(emissions.fuel)
        common |= {"group": emissions.group, "in_all": emissions.group == period.bore, "speed": period.speed}
        if emissions.per_km:
            common["fuel_economy"] = None
        for per, amounts, weight in (
            (PER_CO2, emissions.per_co2, co2),
            (PER_DISTANCE, emissions.per_km, emissions.vehicle_km),
        ):
            for name, amount in amounts.items():
                own = {
                    "species": name,
                    "per": per,
                    "weight": weight,
                    "status": amount.status,
                    "flag": amount.flag,
                }
                rows.append(common | own | _amount(amount.value, name))
    return rows


def _amount(amount: Uncertain, name: str) -> Row:
    if not amount.known:
        return {"amount": None}
    errors = dict(amount.errors)
    shared = errors.pop((SHARED, name), None)
    return {"amount": amount.value, "amount_se": math.hypot(*errors.values()), "amount_shared_se": shared}


def periods(measured: Sequence[Measured], bores: Sequence[Emissions], study: Tunnel) -> list[Row]:
    rows = []
    for own, emissions in zip(measured, bores, strict=True):
        period = own.period
        row = _when(period) | (period.counts._asdict() if period.counts else {})
        row |= {
            "bore": period.bore,
            "traffic": period.traffic,
            "status": emissions.status,
            "vehicles": period.vehicles,
            "vehicles_per_h": period.vehicles / period.hours,
            "speed_km_h": period.speed,
            "wind_speed_m_s": period.wind_speed,
            "air_volume_m3": air_volume(period, study.bores[period.bore]),
            "air_density_mol_m3": own.mean_air_density,
            "crossed_share": own.crossed,
        }
        if study.apportion:
            row["diesel_share"] = diesel_share(period.counts, study.fuel, study.apportion)
        rows.append(row)
    return rows


def concentrations(
    measured: Sequence[Measured],
    bores: Sequence[Emissions],
    species: Mapping[str, Species],
    exclude_crossed: bool,
) -> list[Row]:
    rows = []
    for own, emissions in zip(measured, bores, strict=True):
        for name in sorted(own.levels[OUTLET]):
            added = excess(own, name, species[name], exclude_crossed)
            row: Row = {"observation": own.period.id, "bore": own.period.bore, "traffic": own.period.traffic}
            row |= {
                "species": name,
                "status": first_fault(emissions.status, added.status),
                "flag": added.flag,
            }
            row |= {"excess": added.value.value, "excess_se": added.value.error, "unit": species[name].unit}
            for end in ENDS:
                level = own.levels[end][name]
                row |= {
                    end: level.value.value,
                    f"{end}_se": level.value.error,
                    "unit": level.unit or row["unit"],
                }
                row |= {f"{end}_source": level.source, f"{end}_coverage": level.coverage}
            rows.append(row)
    return rows
