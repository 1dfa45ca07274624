__version__ = "1.3.0"

DISCLAIMER = "torusgui is a research tool, not a medical device."
