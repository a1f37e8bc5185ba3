"""Decides whether a task is right, and says what is wrong with it. The grader and the self-tests share it.

`examiner` runs the checks of an `exam`. `study` then runs a failed task on public examples, and asks
`diagnosis` and `explanation` for its mistakes. `feedback` puts all that into words.
"""
