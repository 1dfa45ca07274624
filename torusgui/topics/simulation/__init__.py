"""What do the parameters mean, and how well are they recovered?"""
