"""Species that are sums of others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from roadplume.carbon import BELOW_LIMIT, OK, SAME_AMOUNT
from roadplume.errors import InputError
from roadplume.settings import CONFIG_FILE, SettingError, at
from roadplume.species import QUANTITIES, Species, canonical_name

Sums = Mapping[str, Sequence[str]]
Terms = Mapping[str, float]
"""A weighted sum of species."""


def parts_of_sums(sums: Sums, species: Mapping[str, Species]) -> dict[str, list[str]]:
    """In the species' own spellings."""
    found: dict[str, list[str]] = {}
    for key, given in sums.items():
        with at("sums", key):
            name, parts = _name_of_sum(key, species), [canonical_name(part, species) for part in given]
            if name in found or len(set(parts)) < len(parts):
                raise SettingError("a species is given twice")
            if "CO2" in parts:
                raise SettingError("CO2 is what every ratio refers to, so it cannot be part of a sum")
            if len({species[part].kind for part in (name, *parts) if part in species}) > 1:
                raise SettingError("a sum and its parts must be all gases, all masses or all counts")
            found[name] = parts
    return found


def _name_of_sum(key: str, species: Mapping[str, Species]) -> str:
    if not key.strip() or key.strip() in QUANTITIES or set(key) & set(":^$*/"):
        raise SettingError("this cannot be the name of a species")
    try:
        return canonical_name(key, species)
    except InputError:
        return key.strip()


@dataclass(frozen=True)
class Pollutant:
    """A measured species, or a sum of them."""

    species: Species
    terms: Terms
    masses: Terms | None = None
    """The parts' molar masses, for a sum of gases that has none of its own."""


def summed(sums: Sums, species: Mapping[str, Species]) -> dict[str, Pollutant]:
    """A sum with a known name keeps that species' convention: NOx weighs as NO2, and VOC counts carbon."""
    found = {}
    for name, parts in parts_of_sums(sums, species).items():
        terms = {part: species[part].carbon_atoms if name == "VOC" else 1.0 for part in parts}
        masses = {part: mass for part in parts if (mass := species[part].molar_mass) and name not in species}
        # Each observation's make-up gives a sum of gases its molar mass; the first part's only stands in.
        like = species.get(name) or Species(species[parts[0]].kind, species[parts[0]].molar_mass)
        found[name] = Pollutant(like, terms, masses or None)
    return found


def with_sums(sums: Sums, species: Mapping[str, Species]) -> dict[str, Species]:
    return {**species, **{name: own.species for name, own in summed(sums, species).items()}}


def rows_of_sum(observations: pl.DataFrame, name: str, pollutant: Pollutant) -> pl.DataFrame:
    """A row for each of the first part's. It counts if all parts do. Their errors add in quadrature."""
    parts, present = list(pollutant.terms), set(observations["species"].unique())
    if present and (name in present or not present.issuperset(parts)):
        cause = f"has {name} already" if name in present else f"has no {min(set(parts) - present)}"
        raise InputError(f"sums.{name}: the study {cause}", CONFIG_FILE)
    amounts = [key for key in observations.columns if key.startswith("amount")]
    rows = observations.filter(species=parts[0])
    for part in parts:
        own = observations.filter(species=part).select(
            *SAME_AMOUNT, pl.col("status", *amounts).name.prefix(f"{part}:")
        )
        rows = rows.join(own, SAME_AMOUNT, "left", maintain_order="left")

    def total(key: str, weights: Terms) -> pl.Expr:
        power = 2 if key in ("amount_se", "amount_limit") else 1
        first, *rest = ((pl.col(f"{part}:{key}") * weight) ** power for part, weight in weights.items())
        return sum(rest, first) ** (1 / power)

    faults = (pl.col(f"{part}:status").fill_null("missing_data").replace(OK, None) for part in parts)
    rows = rows.with_columns(
        *(total(key, pollutant.terms).alias(key) for key in amounts),
        species=pl.lit(name),
        status=pl.coalesce(*faults, pl.lit(OK)),
    )
    faint = pl.col("amount") < pl.col("amount_limit") if "amount_limit" in rows else pl.lit(False)
    mass = (
        total("amount", pollutant.masses) / pl.col("amount") if pollutant.masses else pl.lit(None, pl.Float64)
    )
    # A part's flag says nothing of the sum, but for the one that several vehicles share a row.
    kept = pl.when(pl.col("vehicles") > 1).then("flag") if "vehicles" in rows else pl.lit(None, pl.String)
    rows = rows.with_columns(
        flag=pl.coalesce(kept, pl.when(faint).then(pl.lit(BELOW_LIMIT))),
        molar_mass=pl.when(mass.is_finite()).then(mass),
    )
    return rows.drop(f"{part}:{key}" for part in parts for key in ("status", *amounts))
