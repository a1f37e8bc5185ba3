"""Finds banned library calls, in the source and while a task runs."""
