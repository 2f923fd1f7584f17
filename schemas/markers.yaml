schema_type: polars_dataframe
name: markers
title: stations/<station>/markers/<block>.parquet
description: "What each second is. The table's metadata holds the threshold."
strict: true
columns:
  time:
    dtype: Datetime(time_unit='us', time_zone='UTC')
    description: The start of the second.
  marker:
    dtype: Enum(categories=['background', 'exhaust', 'self_sampling', 'parked', 'unscreened', 'missing', 'standing'])
    description: Unscreened lacks a signal of the self-sampling test; missing lacks CO2; standing is under `min_speed`.
  raised:
    dtype: Boolean
    description: Whether CO2 is above the threshold.
