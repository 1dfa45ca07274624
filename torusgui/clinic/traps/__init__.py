"""Tests for what would mislead a study. Readings are complex, with NaN where there is none. Group -1 is no group."""
