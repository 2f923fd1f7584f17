schema_type: polars_dataframe
name: windows
title: studies/<study>/windows/<block>.parquet
description: Every window in which CO2 passes the threshold at all.
strict: true
columns:
  observation:
    dtype: String
    description: "The log's id, or else the start time."
  start:
    dtype: Datetime(time_unit='us', time_zone='UTC')
    description: "The observation's start."
    nullable: true
  end:
    dtype: Datetime(time_unit='us', time_zone='UTC')
    description: Its end.
    nullable: true
  day:
    dtype: Date
    description: "The station's local date at its start."
    nullable: true
  status:
    dtype: String
    description: ok, or the reason that it does not count.
  exhaust_s:
    dtype: Int64
    description: Seconds marked exhaust.
    greater_than_or_equal_to: 0
  self_sampling_s:
    dtype: Int64
    description: Seconds marked self_sampling.
    greater_than_or_equal_to: 0
  parked_s:
    dtype: Int64
    description: Seconds marked parked.
    greater_than_or_equal_to: 0
  unscreened_s:
    dtype: Int64
    description: Seconds marked unscreened.
    greater_than_or_equal_to: 0
  standing_s:
    dtype: Int64
    description: Seconds marked standing.
    greater_than_or_equal_to: 0
  co2_excess_ppm:
    dtype: Float64
    description: Mean CO2 above its baseline.
    nullable: true
  speed:
    dtype: Float64
    description: km/h.
    nullable: true
    required: false
  latitude:
    dtype: Float64
    description: Degrees north.
    nullable: true
    required: false
  longitude:
    dtype: Float64
    description: Degrees east.
    nullable: true
    required: false
