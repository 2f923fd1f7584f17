schema_type: polars_dataframe
name: anova
title: studies/<study>/anova.csv
description: "Analysis of variance of the periods' factors."
strict: true
columns:
  species:
    dtype: String
    description: The pollutant.
  unit:
    dtype: String
    description: "The factor's unit."
  n:
    dtype: Int64
    description: The periods that count.
  term:
    dtype: String
    description: "bore, traffic, bore:traffic or residual."
  df:
    dtype: Int64
    description: Its degrees of freedom.
  sum_of_squares:
    dtype: Float64
    description: Of type II.
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  f:
    dtype: Float64
    description: The F statistic. Null where there is no residual to test against.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  p:
    dtype: Float64
    description: The chance of an F this large if the term had no effect.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
