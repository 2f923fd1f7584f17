"""The steps from a station's raw files to its markers."""
