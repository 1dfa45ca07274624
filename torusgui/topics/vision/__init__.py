"""Acuity and the spherical equivalent, as the refractive journals report them."""
