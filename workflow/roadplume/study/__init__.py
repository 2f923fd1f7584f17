"""What every method shares: settings, logs, groups, fuels, sums, and the carbon balance."""
