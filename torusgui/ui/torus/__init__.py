"""The torus on screen, with OpenGL or without."""
