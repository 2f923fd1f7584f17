"""Settings of stated factors, inventories and comparisons."""
