"""From a table and settings to results: the one path for the window, the command line and the tests."""
