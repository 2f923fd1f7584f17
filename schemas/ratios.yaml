schema_type: polars_dataframe
name: ratios
title: studies/<study>/ratios.parquet
description: "Each observation's ratios between species."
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
  group:
    dtype: String
    description: The vehicle class or other group.
  ratio:
    dtype: String
    description: The two species, as in HCHO/CH3CHO.
  unit:
    dtype: String
    description: "ppb/ppb between gases. Otherwise, in a chase one series unit per the other, and elsewhere by mass, as in g/g."
  status:
    dtype: String
    description: ok, or the reason that it does not count.
  value:
    dtype: Float64
    description: The ratio of the two emission ratios; in a chase, over the same seconds.
    nullable: true
    in_range: {min_value: -1.0e+300, max_value: 1.0e+300}
  standard_error:
    dtype: Float64
    description: Where the method gives one.
    nullable: true
    greater_than_or_equal_to: 0
  points:
    dtype: Int64
    description: In a chase, the readings behind it.
    nullable: true
    greater_than_or_equal_to: 0
