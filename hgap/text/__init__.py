"""Numbers, units, times and days, as people type and read them."""
