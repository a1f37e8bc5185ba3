"""`python -m jpeg run` for this track."""
