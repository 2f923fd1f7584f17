schema_type: polars_dataframe
name: profiles
title: studies/<study>/profiles.csv
description: "Source profiles, as each constituent's share of the particles' mass."
strict: true
columns:
  profile:
    dtype: String
    description: Its id in cmb_profiles.csv.
  group:
    dtype: String
    description: A bore, light_duty or diesel.
  traffic:
    dtype: String
    description: The traffic level, or all.
  position:
    dtype: String
    description: inlet, outlet, or excess for what the vehicles add.
  species:
    dtype: String
    description: The constituent.
  n:
    dtype: Int64
    description: The periods behind it.
  percent:
    dtype: Float64
    description: Its summed concentration over the summed mass.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  percent_se:
    dtype: Float64
    description: "The standard error that the measurements' uncertainties give. Null if one of them is not stated."
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  percent_sd:
    dtype: Float64
    description: The standard deviation between periods.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  status:
    dtype: String
    description: ok, or no_excess_mass.
