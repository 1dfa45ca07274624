"""Rival models of φ given θ, and their comparison."""
