"""Do the groups differ as vectors, and does a covariate matter?"""
