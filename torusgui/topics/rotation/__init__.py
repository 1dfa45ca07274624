"""How far did the toric lenses turn?"""
