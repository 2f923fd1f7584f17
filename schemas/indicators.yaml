schema_type: polars_dataframe
name: indicators
title: studies/<study>/indicators.csv stated/<name>/indicators.csv
description: "Ratios of a tunnel's or stated mean factors."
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
  quantity:
    dtype: String
    description: "closure, BC/OM, BC/TC, BC/(BC+OM), OC/EC, albedo or fuel_economy; for stated factors also `<species> per litre`, as the one per kilometre implies it."
  unit:
    dtype: String
    description: 1, km/L or g/L.
  definition:
    dtype: String
    description: The species and units in the ratio.
    nullable: true
  n:
    dtype: Int64
    description: The periods behind it; 1 for a stated value, and for an average the groups.
  value:
    dtype: Float64
    description: The ratio of the means. Null if the denominator is not positive.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  half_width:
    dtype: Float64
    description: "Of the 95 % interval: Student's t between periods, with the light-duty factor's error in diesel's. From stated values, their ± in quadrature."
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  slope:
    dtype: Float64
    description: "Of the periods' numerators against their denominators, by least squares; from 3 periods."
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  intercept:
    dtype: Float64
    description: "That line's intercept, in the numerator's unit."
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  r2:
    dtype: Float64
    description: Its coefficient of determination.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
