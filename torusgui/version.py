__version__ = "1.2.0"

DISCLAIMER = "torusgui is a research tool, not a medical device."
