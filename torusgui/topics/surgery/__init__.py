"""Alpins' indices, and the SIA as seen from the incision."""
