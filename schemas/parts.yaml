schema_type: polars_dataframe
name: parts
title: inventories/<name>/parts.csv
description: Each part of an inventory, and each fuel of its sales where the study tells fuels apart.
strict: true
columns:
  part:
    dtype: String
    description: "Its name, or `all` where there is one."
  study:
    dtype: String
    description: The study or stated factors behind it. Empty for stated totals.
    nullable: true
  group:
    dtype: String
    description: The group of that study.
    nullable: true
  species:
    dtype: String
    description: The pollutant.
  unit:
    dtype: String
    description: Tonnes, or 1 for counts.
    isin: [t, "1"]
  total:
    dtype: Float64
    description: Factor times activity.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  ci_low:
    dtype: Float64
    description: "The 95 % interval of the total, from all the uncertain inputs. Empty where a factor rests on one observation."
    nullable: true
  ci_high:
    dtype: Float64
    description: Its upper end.
    nullable: true
  relative_uncertainty:
    dtype: Float64
    description: The standard deviation of the Monte Carlo draws over the total.
    nullable: true
  sd:
    dtype: Float64
    description: The standard deviation between observations times the activity, as Zavala et al. 2006 give it. It is no interval.
    nullable: true
  share:
    dtype: Float64
    description: "Of the inventory's total, from 0 to 1."
    nullable: true
  factor:
    dtype: Float64
    description: The mean factor.
    nullable: true
  factor_unit:
    dtype: String
    description: Its unit.
    nullable: true
  activity:
    dtype: Float64
    description: "What it was multiplied by. For `sales`, the mass of the study's fuel that holds as much carbon."
    nullable: true
  activity_unit:
    dtype: String
    description: Its unit.
    nullable: true
    isin: [kg, L, km]
  note:
    dtype: String
    description: What the interval leaves out, or rests on too little of.
    nullable: true
  fuel:
    dtype: String
    description: "For `sales`, where each fuel has its own rows."
    nullable: true
  total_recommended:
    dtype: Float64
    description: "The total to quote, from the recommended factors."
    nullable: true
  recommended_low:
    dtype: Float64
    description: "Its 95 % interval, from all the uncertain inputs."
    nullable: true
  recommended_high:
    dtype: Float64
    description: "Its upper end."
    nullable: true
  recommended_relative_uncertainty:
    dtype: Float64
    description: "The standard deviation of its Monte Carlo draws over it."
    nullable: true
  recommended_share:
    dtype: Float64
    description: "Of the inventory's recommended total, from 0 to 1."
    nullable: true
  factor_recommended:
    dtype: Float64
    description: "The recommended factor."
    nullable: true
  recommended_by:
    dtype: String
    description: "How it was found."
    nullable: true
