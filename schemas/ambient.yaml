schema_type: polars_dataframe
name: ambient
title: inventories/<name>/ambient.csv
description: "A second inventory: ambient ratios to CO times the total of CO."
strict: true
columns:
  species:
    dtype: String
    description: The pollutant.
  unit:
    dtype: String
    description: Tonnes, or 1 for counts.
    isin: [t, "1"]
  total:
    dtype: Float64
    description: Ratio times CO.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  ci_low:
    dtype: Float64
    description: "The 95 % interval of the total, from all the uncertain inputs. Empty where a factor rests on one observation."
    nullable: true
  ci_high:
    dtype: Float64
    description: Its upper end.
    nullable: true
  relative_uncertainty:
    dtype: Float64
    description: The standard deviation of the Monte Carlo draws over the total.
    nullable: true
  origin:
    dtype: String
    description: Of the ratio.
    isin: [stated, fitted]
  ratio:
    dtype: Float64
    description: Grams or particles of the species per gram of CO.
  ratio_error:
    dtype: Float64
    description: "Half the width of its 95 % interval. A fit's allows for autocorrelation."
  ratio_unit:
    dtype: String
    description: Its unit.
    isin: [g/g, 1/g]
  r2:
    dtype: Float64
    description: "A fit's squared correlation."
    nullable: true
  points:
    dtype: Int64
    description: The means behind it.
    nullable: true
  from_factors:
    dtype: Float64
    description: "The species' total from its own factor."
    nullable: true
  difference_percent:
    dtype: Float64
    description: How far this total is above that one.
    nullable: true
  total_recommended:
    dtype: Float64
    description: "Ratio times the recommended total of CO."
    nullable: true
  recommended_low:
    dtype: Float64
    description: "Its 95 % interval, from all the uncertain inputs."
    nullable: true
  recommended_high:
    dtype: Float64
    description: "Its upper end."
    nullable: true
  recommended_relative_uncertainty:
    dtype: Float64
    description: "The standard deviation of its Monte Carlo draws over it."
    nullable: true
  recommended_from_factors:
    dtype: Float64
    description: "The species' recommended total from its own factor."
    nullable: true
  recommended_difference_percent:
    dtype: Float64
    description: "How far this recommended total is above that one."
    nullable: true
