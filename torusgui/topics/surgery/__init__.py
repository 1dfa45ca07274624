"""Alpins' indices of a planned correction."""
