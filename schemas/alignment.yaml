schema_type: polars_dataframe
name: alignment
title: stations/<station>/alignment.csv stations/<station>/alignment.parquet
description: The lag that each instrument gets on each day.
strict: true
unique: [instrument, day]
columns:
  instrument:
    dtype: String
    description: The instrument.
  day:
    dtype: Date
    description: "The station's local date."
  lag_s:
    dtype: Float64
    description: Positive where the instrument shows a plume late. Where it varies during the day, its median.
  correlation:
    dtype: Float64
    description: "Rank correlation with CO2 at that lag; on a day that borrows its lag, the day's own best."
    nullable: true
    in_range: {min_value: -1, max_value: 1}
  source:
    dtype: String
    description: Where the lag comes from.
    isin: [reference, fixed, found, borrowed]
  signal:
    dtype: String
    description: "The instrument's signal that follows CO2 best."
    nullable: true
  found_lag_s:
    dtype: Float64
    description: The lag at which it follows CO2 best; where that varies, its median.
    nullable: true
  found_correlation:
    dtype: Float64
    description: The correlation at that lag, with its changes followed.
    nullable: true
    in_range: {min_value: -1, max_value: 1}
  found_min_lag_s:
    dtype: Float64
    description: The least lag that the data show during the day.
    nullable: true
  found_max_lag_s:
    dtype: Float64
    description: The greatest.
    nullable: true
  drift_s:
    dtype: Float64
    description: "By how much that lag grows from the day's start to its end, apart from steps."
    nullable: true
  steps:
    dtype: Int64
    description: How often it changes at once, as when a clock is set.
    nullable: true
    greater_than_or_equal_to: 0
  response_time_s:
    dtype: Float64
    description: "By how much the signal responds more slowly than CO2, beyond what is stated; negative where CO2 is the slower. It is not applied. Empty where the data cannot tell."
    nullable: true
  response_error_s:
    dtype: Float64
    description: Its standard error.
    nullable: true
    greater_than_or_equal_to: 0
  lag_with_response_s:
    dtype: Float64
    description: The typical lag once that response time is stated.
    nullable: true
  path_seconds:
    dtype: List(Int64)
    description: "Where the lag that is applied varies, the corners of its path, in seconds since 1970. Not in the CSV."
    nullable: true
    required: false
  path_lags_s:
    dtype: List(Float64)
    description: The lag at each corner. It runs straight between them, and is level beyond them.
    nullable: true
    required: false
