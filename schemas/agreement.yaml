schema_type: polars_dataframe
name: agreement
title: studies/<study>/agreement.csv
description: "Two methods for one species. The points are in concentrations.csv."
strict: true
columns:
  species:
    dtype: String
    description: The pollutant.
  reference:
    dtype: String
    description: The species that it is compared with.
  bore:
    dtype: String
    description: The bore, or all.
  n:
    dtype: Int64
    description: The pairs, one for each period and end.
  ratio:
    dtype: Float64
    description: "The mean concentration over the reference's."
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  mean_difference:
    dtype: Float64
    description: "The mean concentration minus the reference's."
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  slope:
    dtype: Float64
    description: Against the reference, by least squares; from 3 pairs.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  slope_se:
    dtype: Float64
    description: Its standard error.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  intercept:
    dtype: Float64
    description: "In the concentrations' unit."
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  r2:
    dtype: Float64
    description: The coefficient of determination.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
