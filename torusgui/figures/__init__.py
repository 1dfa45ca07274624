"""Each figure described once, as data. The window draws it with pyqtgraph, and exports with matplotlib."""
