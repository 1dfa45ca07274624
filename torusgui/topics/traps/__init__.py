"""What a reviewer would find: slips of typing, and eyes that dropped out."""
