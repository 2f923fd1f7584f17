schema_type: polars_dataframe
name: traffic
title: studies/<study>/traffic.csv
description: "Counts, wind, speeds and model years over all logged periods."
strict: true
columns:
  bore:
    dtype: String
    description: The bore, or all.
  traffic:
    dtype: String
    description: The traffic level, or all.
  quantity:
    dtype: String
    description: count, flow, truck_share, wind_speed, speed or diesel_share of periods; transit_speed or model_year of surveyed vehicles.
  vehicle_class:
    dtype: String
    description: The class, or all.
  unit:
    dtype: String
    description: "The quantity's unit."
  n:
    dtype: Int64
    description: The periods, or the surveyed vehicles.
  mean:
    dtype: Float64
    description: Their mean.
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  sd:
    dtype: Float64
    description: Their standard deviation.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  half_width:
    dtype: Float64
    description: "Of Student's 95 % interval of the mean."
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  total:
    dtype: Float64
    description: "A count's sum, or diesel's share at the summed counts."
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
