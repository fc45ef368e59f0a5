"""What to bill: prices, and a charge for each approved test. Only managers see any of it."""
