"""Judges answers and words the feedback, for the self-tests and the grader alike."""
