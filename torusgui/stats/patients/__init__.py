"""Estimates, regions and tests in which the patient is the unit."""
