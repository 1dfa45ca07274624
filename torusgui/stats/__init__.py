"""Distributions, sampling, fitting, regression and resampling: radians in, numbers out."""
