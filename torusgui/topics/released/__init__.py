"""Comparisons as the JSON has given them since version 1.2. No page shows them: the questions answer for those."""
