"""The cylinder before and after surgery, as the journals draw it."""
