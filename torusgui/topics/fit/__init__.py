"""Does the paper's model describe these eyes?"""
