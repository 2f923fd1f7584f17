"""What one part of an inventory emits (Jiang et al. 2005, section 2.5; Zavala et al. 2006, table 4)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from roadplume.errors import InputError, warn
from roadplume.inventory.evidence import MEAN, RECOMMENDED, Statistic, fuel_property, is_bounded, joined
from roadplume.inventory.mixes import Share
from roadplume.inventory.settings.inventory import Part
from roadplume.inventory.settings.stated import Measured
from roadplume.statistics.propagation import Deviates, Input, Model, offset, relative
from roadplume.tables import Row

_UNITS = {"g": ("t", 1e-6), "1": ("1", 1.0)}
_NEEDS = {"kg": "an `economy`", "L": "a `density`", "km": "factors per kilometre, or an `economy`"}


@dataclass(frozen=True)
class Amount:
    model: Model
    bounded: bool = True
    """False if the sampling error is unknown."""


@dataclass(frozen=True)
class Emission:
    """One species from one part, or from one of the fuels in its sales."""

    row: Row
    """Its row of parts.csv, but for the totals."""
    amounts: Mapping[Statistic, Amount]
    """From each kind of factor that there is."""
    pooled: float | None = None
    student: dict[Input, float] = field(default_factory=dict)
    """The half-width of the papers' interval, under the name of its sample."""

    @property
    def label(self) -> str:
        return str(self.row["part"]) + (f" ({self.row['fuel']})" if self.row.get("fuel") else "")


def stated(name: str, part: Part) -> list[Emission]:
    def model(species: str, total: Measured, z: Deviates) -> Any:
        return total.value + offset(
            z, Input("stated_total", f"{species} of {name}"), total.error, total.error
        )

    return [
        Emission(
            {"part": name, "species": species, "unit": total.unit},
            dict.fromkeys((MEAN, RECOMMENDED), Amount(partial(model, species, total))),
        )
        for species, total in part.totals.items()
    ]


def emissions(name: str, part: Part, share: Share) -> list[Emission]:
    """Each species' factor times the fuel use or distance."""
    group = share.evidence.rows[share.group]
    amount, per = (1.0, "kg") if part.sales else part.activity
    kilograms = _kilograms(per, share)
    found, lacking = [], {}
    for species, rows in group.items():
        if next(iter(rows.values()))["unit"].startswith("m2"):
            continue
        if per in rows and not rows[per]["refused"]:
            found.append(_emission(name, part, share, rows[per], amount))
        elif kilograms and "kg" in rows:
            found.append(_emission(name, part, share, rows["kg"], amount * kilograms))
        else:
            lacking[species] = rows[per]["refused"] if per in rows else None
    cause = joined(lacking.values())
    if not found:
        fuels = f" for {' and '.join(share.burnt)}" if share.burnt else ""
        raise InputError(
            f"the study {part.study} has no factor per {per} for the whole of the group "
            f"'{share.of_group or share.group}': {cause or f'that needs {_NEEDS[per]}{fuels}'}"
        )
    if lacking:
        warn(
            f"an inventory leaves out {', '.join(lacking)} of the study {part.study}: no factor per {per}"
            f"{f', since {cause}' if cause else ''}."
        )
    return found


def _kilograms(per: str, share: Share) -> float | None:
    """Of fuel in a litre, or burnt in a kilometre, as a factor that is stated in both units shows it.

    With several fuels there is no one such figure.
    """
    group = share.evidence.groups[share.group]
    for name in sorted(group, key=lambda name: name != "CO2") if share.evidence.source.one_fuel else ():
        pair = [group[name][key]["mean"] for key in (per, "kg") if key in group[name]]
        if len(pair) == 2 and min(pair) > 0:
            return float(pair[0] / pair[1])
    return None


def _sold(part: Part, share: Share, carbon_fraction: float | None, z: Deviates = lambda _: 0.0) -> Any:
    """Kilograms of the share's fuels; given a `carbon_fraction`, of such a fuel with as much carbon."""
    total = 0.0
    for place in share.sales:
        sale, owner = part.sales[place], f"sale {place + 1} of {part.study}"
        (amount, unit), fuel = sale.quantity, sale.fuel
        if unit == "L":
            amount = amount * (fuel.density or 0) / 1000 * fuel_property(fuel, owner, "density", z)
        richer = fuel.carbon_fraction / carbon_fraction if carbon_fraction else 1.0
        total = total + amount * richer * fuel_property(fuel, owner, "carbon_fraction", z)
    return total


def _emission(name: str, part: Part, share: Share, row: Row, amount: float) -> Emission:
    evidence, (numerator, per) = share.evidence, row["unit"].split("/")
    unit, size = _UNITS[numerator]
    # A factor is in proportion to the carbon fraction that it was worked out with. One that is stated
    # per kilogram of a single fuel is that fuel's already.
    own = share.fuel and evidence.source.one_fuel and not (share.caution or row["carbon_species"])
    assumed = None if own else evidence.carbon_fraction(row["group"])

    def model(statistic: Statistic, z: Deviates) -> Any:
        if part.sales:
            emitted = evidence.measured(row, z, statistic) * _sold(part, share, assumed, z)
        else:
            emitted = evidence.factor(row, z, statistic) * amount
        return size * emitted * relative(z, Input("activity", name), part.activity_uncertainty)

    scale = size * float(_sold(part, share, assumed) if part.sales else amount)
    described = {
        **{"part": name, "study": part.study, "group": share.of_group or row["group"], "fuel": share.fuel},
        **{"species": row["species"], "unit": unit, "activity": scale / size, "activity_unit": per},
        **{"factor": row["mean"], "factor_recommended": row["recommended"], "factor_unit": row["unit"]},
        "recommended_by": row["recommended_by"],
        "sd": None if row["sd"] is None else row["sd"] * scale,
        "note": joined([evidence.caveat(row), share.caution]),
    }
    amounts = {
        statistic: Amount(partial(model, statistic), is_bounded(row, statistic))
        for statistic in (MEAN, RECOMMENDED)
        if row[statistic.value] is not None
    }
    student = {} if row["t_high"] is None else {evidence.sampling(row): (row["t_high"] - row["mean"]) * scale}
    return Emission(described, amounts, None if row["pooled"] is None else row["pooled"] * scale, student)
