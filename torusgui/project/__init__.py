"""Projects, and the little that is remembered between runs."""
