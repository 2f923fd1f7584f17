schema_type: polars_dataframe
name: means
title: studies/<study>/means.csv stated/<name>/means.csv
description: "A tunnel's or stated mean factors by group and traffic level, with the plain average of the groups."
strict: true
columns:
  source:
    dtype: String
    description: "The name of the stated factors. Null for a study's own values."
    nullable: true
  group:
    dtype: String
    description: "A bore, light_duty, diesel, all (the bores' periods together) or average (the plain mean of the bores)."
  traffic:
    dtype: String
    description: The traffic level, or all.
  species:
    dtype: String
    description: The pollutant.
  unit:
    dtype: String
    description: "The factor's unit, or % of the mass for a stated profile."
  n:
    dtype: Int64
    description: The periods behind it; 1 for a stated value, and for an average the groups.
  value:
    dtype: Float64
    description: The mean.
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  half_width:
    dtype: Float64
    description: "Of the 95 % interval: Student's t between periods, with the light-duty factor's error in diesel's. From stated values, their ± in quadrature."
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
