"""What pages are made of: blocks of plain text, the user's view, and how names and numbers are written."""
