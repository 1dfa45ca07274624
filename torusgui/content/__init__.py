"""Each sentence, table and section, written once for the window, the reports and the command line."""
