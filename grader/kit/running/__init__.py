"""Runs a submission in another process. Only plain data comes back."""
