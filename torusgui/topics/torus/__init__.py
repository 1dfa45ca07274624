"""The eyes and their curves on the curved torus."""
