"""Change how a table is read by pointing at its columns and rows. The window draws; this decides."""
