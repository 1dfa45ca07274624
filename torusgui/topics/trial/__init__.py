"""How many patients does a trial need?"""
