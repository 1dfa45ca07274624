"""Did it read my study correctly?"""
