"""Finds what a task must not use: banned library calls, and loops beyond a limit.

There are two searches. `reach.py` reads the source, so it also sees branches that no check takes.
`watching.py` and `builtin_calls.py` watch the running code, so they also see names built at run time.
"""
