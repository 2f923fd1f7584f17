schema_type: polars_dataframe
name: parts
title: inventories/<name>/parts.csv
description: Each part of an inventory.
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
