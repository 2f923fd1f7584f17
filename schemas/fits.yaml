schema_type: polars_dataframe
name: fits
title: studies/<study>/fits.parquet
description: "Each event's line for each species: concentration = intercept + slope × CO2 in ppm. With `subtract_baseline`, both are above their baselines."
strict: true
columns:
  observation:
    dtype: String
    description: "The log's id, or else the start time."
  start:
    dtype: Datetime(time_unit='us', time_zone='UTC')
    description: "The event's start."
  end:
    dtype: Datetime(time_unit='us', time_zone='UTC')
    description: Its end.
  group:
    dtype: String
    description: The vehicle class or driving mode.
  species:
    dtype: String
    description: The pollutant, or a sum.
  unit:
    dtype: String
    description: "Of its concentration in the station's series."
  fit:
    dtype: String
    description: "ratio_of_excesses, least_squares or errors_in_both: the study's, unless CO2 was too steady for a slope."
  status:
    dtype: String
    description: ok, or the reason that it does not count.
  slope:
    dtype: Float64
    description: The emission ratio by that fit, in that unit per ppm of CO2.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  slope_se:
    dtype: Float64
    description: "Its standard error, allowing for autocorrelation. That of a ratio of excesses includes the background's error and the surrounding traffic's."
    nullable: true
    greater_than_or_equal_to: 0
  intercept:
    dtype: Float64
    description: In that unit, at no CO2.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  r2:
    dtype: Float64
    description: The squared correlation with CO2.
    nullable: true
    greater_than_or_equal_to: 0
  excess_ratio:
    dtype: Float64
    description: The ratio of excesses over the background, in the unit of the slope.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  excess_ratio_se:
    dtype: Float64
    description: "Its standard error, without the surrounding traffic's part."
    nullable: true
    greater_than_or_equal_to: 0
  points:
    dtype: Int64
    description: The readings behind the line.
    nullable: true
    greater_than_or_equal_to: 0
  least_squares_slope:
    dtype: Float64
    description: The least-squares slope, whatever the fit.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  least_squares_slope_se:
    dtype: Float64
    description: Its standard error.
    nullable: true
    greater_than_or_equal_to: 0
  background:
    dtype: String
    description: Where the quiet seconds behind the ratio of excesses lie. `inside` means that some or all are within the event.
    nullable: true
    isin: [both_sides, one_side, inside]
  traffic_co2_share:
    dtype: Float64
    description: "How much of a chase's CO2 could be other traffic's, from 0 to 1: the mean excess in the 10 minutes before and after, over that within it. Empty for fleet traffic, and where nothing was recorded around it."
    nullable: true
    in_range: {min_value: 0, max_value: 1}
  traffic_shift:
    dtype: Float64
    description: "How far such traffic has raised the ratio of excesses, in the unit of the slope. `subtract_traffic` takes it off."
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  flag:
    dtype: String
    description: Something to know about a value that counts all the same, such as surrounding_traffic.
    nullable: true
