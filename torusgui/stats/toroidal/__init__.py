"""Banerjee and Biswas's law: its sampler, its fit and its tests."""
