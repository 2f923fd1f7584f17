schema_type: polars_dataframe
name: survey
title: studies/<study>/survey.csv
description: "Each surveyed vehicle."
strict: true
columns:
  observation:
    dtype: String
    description: "The period's id."
  bore:
    dtype: String
    description: The bore.
  vehicle_class:
    dtype: String
    description: "The log's class."
  transit_s:
    dtype: Float64
    description: Its time in the tunnel.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  speed_km_h:
    dtype: Float64
    description: Its mean speed there.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  model_year:
    dtype: Float64
    description: From the log.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  status:
    dtype: String
    description: ok, or excluded by the log.
  '^log:.+$':
    dtype: String
    description: A column of the log that the method does not use, as it was typed.
    regex: true
    nullable: true
    required: false
