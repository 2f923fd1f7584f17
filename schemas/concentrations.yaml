schema_type: polars_dataframe
name: concentrations
title: studies/<study>/concentrations.csv
description: "Inlet against outlet, for each period and species."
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
  species:
    dtype: String
    description: The pollutant.
  unit:
    dtype: String
    description: Of the concentrations and their errors.
  inlet:
    dtype: Float64
    description: The mean at the inlet, after blanks and other corrections.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  inlet_se:
    dtype: Float64
    description: Its standard error.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  inlet_source:
    dtype: String
    description: instrument, sample, derived or estimated.
    nullable: true
  inlet_coverage:
    dtype: Float64
    description: The share of the period that an instrument measured.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  outlet:
    dtype: Float64
    description: The mean at the outlet, after blanks and other corrections.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  outlet_se:
    dtype: Float64
    description: Its standard error.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  outlet_source:
    dtype: String
    description: instrument, sample, derived or estimated.
    nullable: true
  outlet_coverage:
    dtype: Float64
    description: The share of the period that an instrument measured.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  excess:
    dtype: Float64
    description: "Outlet minus inlet at one air density, an instrument's gaps being bridged in proportion to CO2."
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  excess_se:
    dtype: Float64
    description: Its standard error.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  status:
    dtype: String
    description: ok, or the reason that it does not count.
  flag:
    dtype: String
    description: below_detection_limit, crossover, inlet_estimated or from_sample.
    nullable: true
