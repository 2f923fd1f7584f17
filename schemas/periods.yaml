schema_type: polars_dataframe
name: periods
title: studies/<study>/periods.csv
description: "Each period of a tunnel study, with its traffic, its air and whether it counts."
strict: true
columns:
  observation:
    dtype: String
    description: "The period's id."
  bore:
    dtype: String
    description: The bore.
  traffic:
    dtype: String
    description: "The log's traffic level."
    nullable: true
  start:
    dtype: Datetime(time_unit='us', time_zone='UTC')
    description: "The period's start."
  end:
    dtype: Datetime(time_unit='us', time_zone='UTC')
    description: Its end.
  day:
    dtype: Date
    description: The local date at its start.
  status:
    dtype: String
    description: ok, or the reason that it does not count.
  light_duty:
    dtype: Float64
    description: "Light-duty vehicles in the period."
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  medium_duty:
    dtype: Float64
    description: "Medium-duty trucks."
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  heavy_duty:
    dtype: Float64
    description: "Heavy-duty trucks."
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  vehicles:
    dtype: Float64
    description: All vehicles.
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  vehicles_per_h:
    dtype: Float64
    description: Their flow.
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  speed_km_h:
    dtype: Float64
    description: Their speed, from the log.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  wind_speed_m_s:
    dtype: Float64
    description: "From inlet to outlet; the log's, or else the stations'."
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  air_volume_m3:
    dtype: Float64
    description: The air that passed in the period.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  air_density_mol_m3:
    dtype: Float64
    description: The mean of the two ends.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  crossed_share:
    dtype: Float64
    description: "The share of the period in which CO2's moving mean was higher at the inlet."
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  diesel_share:
    dtype: Float64
    description: "Diesel's share of CO2, from the counts."
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  fuel_economy_km_l:
    dtype: Float64
    description: CO2 per litre over CO2 per kilometre.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  '^log:.+$':
    dtype: String
    description: A column of the log that the method does not use, as it was typed.
    regex: true
    nullable: true
    required: false
