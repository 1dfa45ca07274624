"""Do two measurements agree?"""
