"""A thin writer for each format. None of them needs a display or OpenGL."""
