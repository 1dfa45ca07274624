"""The Data tab's sheet: the user's own cells, with each column's role above them."""
