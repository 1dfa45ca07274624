"""Set-up, benchmarks and the bundle builder. None of it ships with the application."""
