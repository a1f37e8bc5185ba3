"""When this track's answers count as right."""
