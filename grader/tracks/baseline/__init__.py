"""A real colour .jpg."""
