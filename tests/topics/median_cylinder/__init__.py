"""An example of a topic: what is the median cylinder?"""
