schema_type: polars_dataframe
name: budget
title: inventories/<name>/budget.csv
description: "Each uncertain input's part in the uncertainty of a total, to first order."
strict: true
columns:
  species:
    dtype: String
    description: The pollutant.
  unit:
    dtype: String
    description: Tonnes, or 1 for counts.
    isin: [t, "1"]
  source:
    dtype: String
    description: The kind of input.
    isin: [sampling, calibration, voc_ratio, fuel_properties, activity, stated_total]
  input:
    dtype: String
    description: Which one.
  half_width:
    dtype: Float64
    description: "Half the 95 % interval that it would give alone."
    nullable: true
  share:
    dtype: Float64
    description: Its share of the variance, from 0 to 1.
    nullable: true
  recommended_half_width:
    dtype: Float64
    description: "The same half-width for the recommended total."
    nullable: true
  recommended_share:
    dtype: Float64
    description: "Its share of the recommended total's variance."
    nullable: true
