"""Rows of ratios or finished factors as observations for the carbon balance."""

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from roadplume.carbon import OK, PER_CO2, PER_DISTANCE, PER_FUEL
from roadplume.factor_units import FactorUnit

NO_VALUE = "no_value"


@dataclass(frozen=True)
class Reported:
    """One species' column, with its standard errors. A blank is null."""

    values: pl.Series
    errors: pl.Series
    unit: FactorUnit


def observations(rows: pl.DataFrame, reported: Mapping[str, Reported]) -> pl.DataFrame:
    """Each of `rows`, which hold what the species share, once per species. Ratios bring a row for CO2."""
    ratios = [column.values for column in reported.values() if column.unit.basis == "CO2"]
    if ratios and "CO2" not in reported:
        measured = pl.any_horizontal(values.is_not_null() for values in ratios)
        unity = pl.select(pl.when(measured).then(1.0)).to_series()
        reported = {"CO2": Reported(unity, unity.clear(len(unity)), FactorUnit("CO2", 1.0)), **reported}
    return pl.concat([_of(name, column, rows) for name, column in reported.items()])


def _of(name: str, column: Reported, rows: pl.DataFrame) -> pl.DataFrame:
    """Per litre is per density/1000 kilograms of fuel; per kilometre is per that over the fuel economy."""
    basis = column.unit.basis
    litre = pl.col("fuel_density") / 1000
    kilograms = {"kg": pl.lit(1.0), "L": litre}.get(basis, pl.lit(None, pl.Float64))
    if basis == "km":
        kilograms = litre / pl.col("fuel_economy")
    size, unconverted = kilograms.fill_null(1.0), PER_CO2 if basis == "CO2" else PER_DISTANCE
    return rows.with_columns(
        species=pl.lit(name),
        per=pl.when(kilograms.is_null()).then(pl.lit(unconverted)).otherwise(pl.lit(PER_FUEL)),
        amount=pl.lit(column.values) * column.unit.scale / size,
        amount_se=pl.lit(column.errors) * column.unit.scale / size,
        weight=pl.col("weight") * size,
        status=pl.when(column.values.is_null()).then(pl.lit(NO_VALUE)).otherwise(pl.lit(OK)),
    )
