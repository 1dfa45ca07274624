"""What groups and covariates add, and how many patients would show it."""
