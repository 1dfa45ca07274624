"""From a file to a table of text, and from a table and its column roles to eyes."""
