schema_type: polars_dataframe
name: checks
title: studies/<study>/checks.csv
description: "What a fleet study gives on parts of its own data, and with its pollutants moved out of step with CO2."
strict: true
columns:
  check:
    dtype: String
    description: "moved, moved_paper, plume_size, standing, wind_from_behind or methanol."
  case:
    dtype: String
    description: "For plume_size, CO2's excess."
    nullable: true
  species:
    dtype: String
    description: "The pollutant."
  unit:
    dtype: String
    description: "The factor's unit."
  value:
    dtype: Float64
    description: "The factor in that case. For moves, the mean over twelve."
    nullable: true
  spread:
    dtype: Float64
    description: "The standard deviation between the moves."
    nullable: true
  highest:
    dtype: Float64
    description: "The highest factor of any move."
    nullable: true
  relative:
    dtype: Float64
    description: "The value over the recommended factor."
    nullable: true
  seconds:
    dtype: Int64
    description: "Those behind it."
  share_of_time:
    dtype: Float64
    description: "Of all the seconds that count."
    nullable: true
  share_of_co2:
    dtype: Float64
    description: "Of all CO2's excess."
    nullable: true
  share_of_windows:
    dtype: Float64
    description: "For standing, of the windows that count."
    nullable: true
