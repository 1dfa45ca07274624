"""What did the incision do, in right eyes and in left?"""
