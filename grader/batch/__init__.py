"""Grades a class: one process pool, a cache, and the output folder."""
