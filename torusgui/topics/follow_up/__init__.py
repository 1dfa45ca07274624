"""When is the astigmatism stable?"""
