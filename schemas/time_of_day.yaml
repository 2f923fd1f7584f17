schema_type: polars_dataframe
name: time_of_day
title: studies/<study>/time_of_day.csv
description: "Outlet minus inlet by time of day, averaged over days."
strict: true
columns:
  bore:
    dtype: String
    description: The bore.
  time_of_day:
    dtype: String
    description: "The step's start on the outlet's clock, as HH:MM."
  species:
    dtype: String
    description: The pollutant.
  unit:
    dtype: String
    description: Of the excess.
  days:
    dtype: Int64
    description: The days that have this step.
  excess:
    dtype: Float64
    description: Their mean.
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  sd:
    dtype: Float64
    description: Their standard deviation.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  per_ppm_CO2:
    dtype: Float64
    description: "The excess over CO2's, on the days that have both."
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  per_ppm_CO:
    dtype: Float64
    description: "The excess over CO's."
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
