"""How much cylinder was left?"""
