"""A folder for each thing that a user asks about. `registry` lists them."""
