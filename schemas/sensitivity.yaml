schema_type: polars_dataframe
name: sensitivity
title: studies/<study>/sensitivity.csv studies/<study>/sweep/<case>.parquet
description: "A study's factors per kilogram, or else per kilometre, with one setting changed at a time."
strict: true
columns:
  setting:
    dtype: String
    description: The one that is changed.
  value:
    dtype: Float64
    description: "Its value. For `lag` the seconds added, and for a switch such as `recentre` 0 or 1."
    nullable: true
  setting_unit:
    dtype: String
    description: "That value's unit."
    nullable: true
  is_used:
    dtype: Boolean
    description: "Whether this is the value behind the study's results."
  species:
    dtype: String
    description: The pollutant.
  unit:
    dtype: String
    description: "The factor's unit."
  n:
    dtype: Int64
    description: Observations that count.
  mean:
    dtype: Float64
    description: Their mean.
    nullable: true
  ci_low:
    dtype: Float64
    description: "Its 95 % interval, as in summary.csv."
    nullable: true
  ci_high:
    dtype: Float64
    description: Its upper end.
    nullable: true
  pooled:
    dtype: Float64
    description: The ratio of sums.
    nullable: true
  mean_change_percent:
    dtype: Float64
    description: "From the study's own mean."
    nullable: true
  pooled_change_percent:
    dtype: Float64
    description: From its own pooled factor.
    nullable: true
  group:
    dtype: String
    description: The vehicle class or other group, or all.
  choice:
    dtype: String
    description: "The setting's value where that is a word, as for `fit`."
    nullable: true
