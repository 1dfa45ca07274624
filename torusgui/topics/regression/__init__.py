"""Given the first reading, what will the second be?"""
