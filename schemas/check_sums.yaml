schema_type: polars_dataframe
name: check_sums
title: studies/<study>/check_sums/<block>.parquet
description: "Each outing's sums behind checks.csv."
strict: true
columns:
  day:
    dtype: Date
    description: "The station's local date."
  species:
    dtype: String
    description: "The pollutant."
  check:
    dtype: String
    description: "As in checks.csv."
  case:
    dtype: String
    description: "The size of plume, or the number of the move."
  seconds:
    dtype: Int64
    description: "Those that count and have both the species and CO2."
  excess:
    dtype: Float64
    description: "The species' summed excess, per million moles of air: moles, grams, particles or square metres."
  co2_excess:
    dtype: Float64
    description: "CO2's in the same seconds, in ppm·s."
