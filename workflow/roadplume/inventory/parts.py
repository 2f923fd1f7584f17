"""What one part of an inventory emits (Jiang et al. 2005, section 2.5; Zavala et al. 2006, table 4)."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

from roadplume.errors import InputError, warn
from roadplume.inventory.evidence import Evidence, fuel_property, is_single
from roadplume.inventory.settings.inventory import Part
from roadplume.inventory.settings.stated import Measured
from roadplume.statistics.propagation import Deviates, Input, Model, offset, relative
from roadplume.tables import Row

_UNITS = {"g": ("t", 1e-6), "1": ("1", 1.0)}
_NEEDS = {
    "kg": "factors per kilogram",
    "L": "the density of the study's fuel",
    "km": "factors per kilometre, or an `economy`",
}


@dataclass(frozen=True)
class Emission:
    """One species from one part."""

    row: Row
    """Its row of parts.csv, but for the total."""
    model: Model
    pooled: float | None = None
    student: dict[Input, float] = field(default_factory=dict)
    """The half-width of the papers' interval, under the name of its sample."""
    bounded: bool = True
    """False if the sampling error is unknown."""


def stated(name: str, part: Part) -> list[Emission]:
    def model(species: str, total: Measured, z: Deviates) -> Any:
        return total.value + offset(
            z, Input("stated_total", f"{species} of {name}"), total.error, total.error
        )

    return [
        Emission({"part": name, "species": species, "unit": total.unit}, partial(model, species, total))
        for species, total in part.totals.items()
    ]


def emissions(name: str, part: Part, evidence: Evidence) -> list[Emission]:
    """Each species' mean factor times the part's fuel use or distance."""
    group = evidence.groups[evidence.named(part.group)]
    amount, per = (_sold(part), "kg") if part.sales else part.activity
    kilograms = 1.0 if per == "kg" else _kilograms(per, group, evidence)
    found, lacking = [], []
    for species, rows in group.items():
        if next(iter(rows.values()))["unit"].startswith("m2"):
            continue
        if per in rows:
            found.append(_emission(name, part, evidence, rows[per], amount, by_density=False))
        elif kilograms and "kg" in rows:
            found.append(_emission(name, part, evidence, rows["kg"], amount * kilograms, by_density=True))
        else:
            lacking.append(species)
    if not found:
        needs = (
            _NEEDS[per]
            if any("kg" in rows for rows in group.values())
            else "the study's fuel, or its factors"
        )
        raise InputError(
            f"the study {part.study} has no factor for an activity in {per}, which needs {needs}"
        )
    if lacking:
        warn(f"an inventory leaves out {', '.join(lacking)} of the study {part.study}: no factor per {per}.")
    return found


def _kilograms(per: str, group: dict[str, dict[str, Row]], evidence: Evidence) -> float | None:
    """Of fuel in a litre, or burnt in a kilometre: the group's own, as its factors in both units show it."""
    for name in sorted(group, key=lambda name: name != "CO2"):
        pair = [group[name][key]["mean"] for key in (per, "kg") if key in group[name]]
        if len(pair) == 2 and min(pair) > 0:
            return float(pair[0] / pair[1])
    fuel = evidence.source.fuel
    litres = 1.0 if per == "L" else 1 / fuel.economy if fuel and fuel.economy else None
    return litres * fuel.density / 1000 if fuel and fuel.density and litres else None


def _sold(part: Part, z: Deviates = lambda _: 0.0, carbon_fraction: float | None = None) -> Any:
    """Kilograms of the fuels; given a `carbon_fraction`, of such a fuel with as much carbon."""
    total = 0.0
    for number, sale in enumerate(part.sales, 1):
        (amount, unit), fuel, owner = sale.quantity, sale.fuel, f"sale {number} of {part.study}"
        if unit == "L":
            amount = amount * (fuel.density or 0) / 1000 * fuel_property(fuel, owner, "density", z)
        share = fuel.carbon_fraction / carbon_fraction if carbon_fraction else 1.0
        total = total + amount * share * fuel_property(fuel, owner, "carbon_fraction", z)
    return total


def _emission(
    name: str, part: Part, evidence: Evidence, row: Row, amount: float, by_density: bool
) -> Emission:
    numerator, per = row["unit"].split("/")
    unit, size = _UNITS[numerator]
    # A factor is in proportion to the carbon fraction that it was worked out with.
    assumed = evidence.carbon_fraction(row["group"])

    def model(z: Deviates) -> Any:
        if part.sales:
            emitted = evidence.measured(row, z) * _sold(part, z, assumed)
        else:
            emitted = evidence.factor(row, z) * amount * (evidence.fuel("density", z) if by_density else 1.0)
        return size * emitted * relative(z, Input("activity", name), part.activity_uncertainty)

    scale = size * float(_sold(part, carbon_fraction=assumed) if part.sales else amount)
    described = {
        **{"part": name, "study": part.study, "group": row["group"], "species": row["species"], "unit": unit},
        **{"factor": row["mean"], "factor_unit": row["unit"], "activity": scale / size, "activity_unit": per},
        "sd": None if row["sd"] is None else row["sd"] * scale,
        "note": evidence.caveat(row),
    }
    student = {} if row["t_high"] is None else {evidence.sampling(row): (row["t_high"] - row["mean"]) * scale}
    pooled = None if row["pooled"] is None else row["pooled"] * scale
    return Emission(described, model, pooled, student, bounded=not is_single(row))
