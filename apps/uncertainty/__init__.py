"""The uncertainty budgets of stored tests: what goes into them, freezing them at approval, and showing them."""
