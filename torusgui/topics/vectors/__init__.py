"""The double-angle vectors that journals ask for."""
